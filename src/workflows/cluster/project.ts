import { ConnectionError, UserError } from '../../base/errors.js';
import { checkDnsLabel } from '../../base/names.js';
import { didYouMean } from '../../base/suggest.js';
import type { Cluster } from '../../cluster/cluster.js';
import { hasStatus } from '../../cluster/errors.js';
import { readKubeconfig, requireTarget } from '../../cluster/kubeconfig.js';
import { addProject, awaitProject, projectExists, listProjectNames, removeProject } from '../../cluster/projects.js';
import { confirm } from '../../base/confirm.js';
import { openCluster } from '../../load/connect.js';
import { step, warn, type Context } from '../../base/context.js';

export interface ProjectInfo {
  name: string;
  /** Whether it is the current one. */
  active: boolean;
}

async function noSuchProject(cluster: Cluster, name: string): Promise<UserError> {
  const known = await listProjectNames(cluster).catch(() => []);
  return new UserError(`The project "${name}" does not exist on ${cluster.api.server}.`, {
    hint: didYouMean(name, known) ?? 'See `odo project list`, or make one with `odo project create NAME`.',
  });
}

/** False when we run as a pod's service account, which has no kubeconfig. */
async function makeCurrent(context: Context, name: string): Promise<boolean> {
  const config = readKubeconfig(context);
  const { contextName = '' } = requireTarget(context);
  if (!config.contexts.has(contextName)) return false;
  const { editKubeconfig } = await import('../../cluster/kubeconfig-edit.js');
  await editKubeconfig(config, [{ path: ['contexts', contextName, 'context', 'namespace'], value: name }]);
  return true;
}

export async function createProject(context: Context, name: string, options: { wait?: boolean }): Promise<ProjectInfo> {
  checkDnsLabel(name, 'project name');
  const cluster = await openCluster(context);
  try {
    await addProject(cluster, name);
  } catch (error) {
    if (hasStatus(error, 403)) {
      throw new UserError(`You have no permission to create projects on ${cluster.api.server}.`, {
        detail: (error as Error).message,
        hint: "Ask the cluster's administrator for one, and choose it with `odo project set NAME`.",
      });
    }
    if (!hasStatus(error, 409)) throw error;
    const dying = /being deleted/.test((error as Error).message);
    throw new UserError(`The project "${name}" ${dying ? 'is still being deleted' : 'already exists'}.`, {
      hint: dying ? 'Try again in a moment.' : `Choose it with \`odo project set ${name}\`.`,
    });
  }
  const active = await makeCurrent(context, name);
  if (options.wait) await step(context, 'Waiting for the project', () => awaitProject(cluster, name, context.signal));
  return { name, active };
}

export async function listProjects(context: Context): Promise<ProjectInfo[]> {
  const cluster = await openCluster(context);
  try {
    return (await listProjectNames(cluster)).map((name) => ({ name, active: name === cluster.namespace }));
  } catch (error) {
    if (!hasStatus(error, 403)) throw error;
    throw new UserError(`You have no permission to list the projects of ${cluster.api.server}.`, {
      hint: `The current one is "${cluster.namespace}"; \`odo project set NAME\` chooses another.`,
    });
  }
}

export async function currentProject(context: Context): Promise<ProjectInfo> {
  const cluster = await openCluster(context);
  const name = cluster.namespace;
  try {
    if ((await projectExists(cluster, name)) === false) throw await noSuchProject(cluster, name);
  } catch (error) {
    if (!(error instanceof ConnectionError)) throw error;
    warn(context, error.message);
  }
  return { name, active: true };
}

async function askForProject({ prompter }: Context, cluster: Cluster): Promise<string> {
  const names = await listProjectNames(cluster).catch((error: unknown) => {
    if (hasStatus(error, 403)) return [];
    throw error;
  });
  const choices = names.map((name) => ({ value: name, label: name }));
  if (prompter && choices.length > 0) return prompter.select('Project', choices, cluster.namespace);
  throw new UserError('Name the project to use: `odo project set NAME`.', {
    hint: names.length > 0 ? `There are: ${names.join(', ')}.` : undefined,
  });
}

export async function setProject(
  context: Context,
  given: string | undefined,
  { mustExist }: { mustExist: boolean },
): Promise<ProjectInfo> {
  const cluster = await openCluster(context);
  const name = given === undefined ? await askForProject(context, cluster) : checkDnsLabel(given, 'project name');
  const exists = await projectExists(cluster, name);
  if (exists === false && mustExist) throw await noSuchProject(cluster, name);
  if (!(await makeCurrent(context, name))) {
    throw new UserError('There is no kubeconfig in which to record the project.', {
      hint: 'Give --project to each command instead.',
    });
  }
  if (exists === false) {
    const similar = didYouMean(name, await listProjectNames(cluster).catch(() => []));
    warn(context, `The namespace "${name}" does not exist yet on ${cluster.api.server}.`, {
      hint: similar ?? `Make it with \`odo create namespace ${name}\`.`,
    });
  } else if (!exists)
    warn(context, `You have no permission to read the namespace "${name}", so odo cannot check that it exists.`);
  return { name, active: true };
}

export async function deleteProject(
  context: Context,
  name: string,
  { force, wait }: { force?: boolean; wait?: boolean },
): Promise<void> {
  const cluster = await openCluster(context);
  if (!force && (await projectExists(cluster, name)) === false) throw await noSuchProject(cluster, name);
  if (!(await confirm(context, `Delete the project "${name}" and everything in it, volumes too?`, force))) {
    throw new UserError(`The project "${name}" was not deleted.`);
  }
  const remove = (): Promise<boolean> => removeProject(cluster, name, { wait, signal: context.signal });
  if (!(await (wait ? step(context, 'Deleting the project', remove) : remove())))
    throw await noSuchProject(cluster, name);
  if (name === cluster.namespace) {
    warn(context, `"${name}" was the current project.`, { hint: 'Choose another with `odo project set NAME`.' });
  }
}
