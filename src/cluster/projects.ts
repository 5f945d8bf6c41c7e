import { UserError } from '../base/errors.js';
import { TYPES, type KubeObject, type ObjectType } from '../kube/object.js';
import type { Cluster } from './cluster.js';
import { hasStatus } from './errors.js';

const PROJECT_REQUEST = { ...TYPES.project, kind: 'ProjectRequest' };
const READY_LIMIT_MS = 60_000;

type Project = KubeObject<unknown, { phase?: string }>;

export function hasProjects(cluster: Cluster): Promise<boolean> {
  return cluster.serves(TYPES.project);
}

/** OpenShift lets users list their own Projects, but not Namespaces. */
async function projectType(cluster: Cluster): Promise<ObjectType> {
  return (await hasProjects(cluster)) ? TYPES.project : TYPES.namespace;
}

function isAlive({ metadata, status }: Project): boolean {
  return !metadata.deletionTimestamp && status?.phase !== 'Terminating';
}

/** Returns the sorted names, without the projects that are being deleted. */
export async function listProjectNames(cluster: Cluster): Promise<string[]> {
  const projects = await cluster.list<Project>(await projectType(cluster));
  return projects
    .filter(isAlive)
    .map(({ metadata }) => metadata.name)
    .sort();
}

/** Returns undefined if the user has no permission to check. */
export async function projectExists(cluster: Cluster, name: string): Promise<boolean | undefined> {
  const type = await projectType(cluster);
  try {
    const project = await cluster.get<Project>({ ...type, name });
    return project !== undefined && isAlive(project);
  } catch (error) {
    if (!hasStatus(error, 403)) throw error;
    // On OpenShift every member can read a project, so a 403 means that the user has no project with this name.
    return type === TYPES.project ? false : undefined;
  }
}

export async function addProject(cluster: Cluster, name: string): Promise<void> {
  const type = (await cluster.serves(PROJECT_REQUEST)) ? PROJECT_REQUEST : TYPES.namespace;
  await cluster.create({ ...type, metadata: { name } });
}

/** Waits for the default service account, because pods cannot be created in a project without it. */
export async function awaitProject(cluster: Cluster, name: string, signal: AbortSignal): Promise<void> {
  const deadline = AbortSignal.timeout(READY_LIMIT_MS);
  const selection = { namespace: name, fields: { 'metadata.name': 'default' } };
  try {
    for await (const accounts of cluster.watch(TYPES.serviceAccount, selection, AbortSignal.any([signal, deadline]))) {
      if (accounts.length > 0) return;
    }
  } catch (error) {
    if (!deadline.aborted) throw error;
    throw new UserError(`The project "${name}" exists, but has no service account after ${READY_LIMIT_MS / 1000} s.`, {
      hint: "Ask the cluster's administrator whether its controllers are running.",
    });
  }
}

/** Returns false if the project did not exist. */
export async function removeProject(
  cluster: Cluster,
  name: string,
  options: { wait?: boolean; signal: AbortSignal },
): Promise<boolean> {
  const ref = { ...(await projectType(cluster)), name };
  const uid = (await cluster.get(ref))?.metadata.uid;
  if (!uid || !(await cluster.delete(ref))) return false;
  if (options.wait) await cluster.awaitDeletion(ref, uid, options.signal);
  return true;
}
