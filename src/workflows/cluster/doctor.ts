import { locatedMessage, UserError } from '../../base/errors.js';
import { TYPES, type KubeObject } from '../../kube/object.js';
import type { Cluster } from '../../cluster/cluster.js';
import { resourcePath } from '../../cluster/discovery.js';
import { hasStatus, UnreachableError } from '../../cluster/errors.js';
import { serverVersions, whoAmI } from '../../cluster/identity.js';
import { findTarget, requireTarget } from '../../cluster/kubeconfig.js';
import { projectExists } from '../../cluster/projects.js';
import { probeWebSockets } from '../../cluster/socket.js';
import { componentFolder } from '../../load/folder.js';
import { readSettings } from '../../component/settings.js';
import { engineWorks } from '../../platform/engine/open.js';
import { readPodSecurity } from '../../platform/kubernetes/pod-security.js';
import { connectTo, namedPlatform } from '../../load/connect.js';
import type { Context } from '../../base/context.js';
import { missingRights } from '../../cluster/rights.js';

export interface Check {
  name: string;
  /** An `error` keeps a push from working; a `warning`, one feature; `info` is no fault. */
  status: 'ok' | 'info' | 'warning' | 'error';
  message: string;
  hint?: string;
}

export interface Diagnosis {
  healthy: boolean;
  /** The platform that a push would use. */
  platform?: string;
  checks: Check[];
}

type Finding = Omit<Check, 'name'>;

const STORAGE_CLASS = { apiVersion: 'storage.k8s.io/v1', kind: 'StorageClass' };
const INGRESS_CLASS = { apiVersion: 'networking.k8s.io/v1', kind: 'IngressClass' };
const ENGINE_TITLES = { podman: 'Podman', docker: 'Docker' } as const;

const ok = (message: string): Finding => ({ status: 'ok', message });

async function check(name: string, examine: () => Promise<Finding>): Promise<Check> {
  try {
    return { name, ...(await examine()) };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (hasStatus(error, 403))
      return { name, status: 'info', message: 'Not checked: you have no permission to read this.' };
    const hint = error instanceof UnreachableError ? `${UnreachableError.advice}.` : error.hint;
    return { name, status: 'error', message: [locatedMessage(error), error.detail].filter(Boolean).join('\n'), hint };
  }
}

async function examineServer(cluster: Cluster): Promise<Finding> {
  const { place } = cluster.api.transport;
  try {
    const { kubernetes, openshift } = await serverVersions(cluster);
    const versions = [openshift && `OpenShift ${openshift}`, kubernetes && `Kubernetes ${kubernetes}`].filter(Boolean);
    return ok([`${place} answers`, ...versions].join(', '));
  } catch (error) {
    if (hasStatus(error, 401)) return ok(`${place} answers`);
    throw error;
  }
}

async function examineProject(cluster: Cluster): Promise<Finding> {
  const name = cluster.namespace;
  if ((await projectExists(cluster, name)) === false) {
    const hint = `Make it with \`odo project create ${name}\`, or choose another with \`odo project set NAME\`.`;
    return { status: 'error', message: `"${name}" does not exist.`, hint };
  }
  const security = await readPodSecurity(cluster);
  if (!security) {
    const hint = `If a push is refused for its pod, ask for the right to get the namespace "${name}".`;
    return { status: 'info', message: `"${name}", whose Pod Security level odo cannot find out.`, hint };
  }
  const isLeftToOpenShift = security.assignsUser && security.level === 'privileged';
  return ok(`"${name}", with ${isLeftToOpenShift ? "OpenShift's SCCs" : `Pod Security level ${security.level}`}`);
}

async function examineRights(cluster: Cluster): Promise<Finding> {
  const missing = await missingRights(cluster, await cluster.serves(TYPES.route));
  if (missing.length === 0) return ok('You have all that odo needs');
  const lines = missing.map(
    ({ resource, verbs, feature }) => `${verbs.join(', ')} on ${resource}${feature ? ` (for ${feature})` : ''}`,
  );
  return {
    status: missing.every(({ feature }) => feature) ? 'warning' : 'error',
    message: ['You lack:', ...lines].join('\n'),
    hint: `Ask for the role "edit": kubectl create rolebinding odo --clusterrole edit --user YOU -n ${cluster.namespace}`,
  };
}

async function examineStreams(cluster: Cluster): Promise<Finding> {
  await probeWebSockets(cluster.api, resourcePath(await cluster.discovery.require(TYPES.pod), cluster.namespace));
  return ok('WebSockets get through');
}

function examineClasses(classes: KubeObject[], marker: string, hints: { none: string; noDefault: string }): Finding {
  const isDefault = ({ metadata }: KubeObject): boolean => metadata.annotations?.[marker] === 'true';
  const names = classes.map((item) => item.metadata.name + (isDefault(item) ? ' (default)' : '')).join(', ');
  if (classes.some(isDefault)) return ok(names);
  if (classes.length === 0) return { status: 'warning', message: 'The cluster has no class.', hint: hints.none };
  return { status: 'warning', message: `No class is the default: ${names}`, hint: hints.noDefault };
}

async function examineStorage(cluster: Cluster): Promise<Finding> {
  return examineClasses(await cluster.list(STORAGE_CLASS), 'storageclass.kubernetes.io/is-default-class', {
    none: 'Install a volume provisioner, or use ephemeral volumes.',
    noDefault: 'Name one with `odo storage create --storage-class`, or have one made the default.',
  });
}

async function examineIngress(cluster: Cluster): Promise<Finding> {
  if (await cluster.serves(TYPES.route)) return ok('The cluster has Routes');
  return examineClasses(await cluster.list(INGRESS_CLASS), 'ingressclass.kubernetes.io/is-default-class', {
    none: 'URLs need an ingress controller. The ports that `odo watch` forwards work without one.',
    noDefault: 'Name one with `odo url create --ingress-class`, or have one made the default.',
  });
}

/** Stops at the first failed check that the later ones depend on. */
async function checkCluster(context: Context, project: string | undefined): Promise<Check[]> {
  let cluster!: Cluster;
  const foundations: Record<string, () => Promise<Finding>> = {
    async kubeconfig() {
      const target = requireTarget(context);
      cluster = await connectTo(context, { ...target, namespace: project || target.namespace });
      return ok(`Context "${target.contextName}"`);
    },
    cluster: () => examineServer(cluster),
    login: async () => ok((await whoAmI(cluster)) ?? 'Accepted'),
    project: () => examineProject(cluster),
  };
  const checks: Check[] = [];
  for (const [name, examine] of Object.entries(foundations)) {
    checks.push(await check(name, examine));
    if (checks.at(-1)?.status === 'error') return checks;
  }
  const details = Object.entries({
    rights: examineRights,
    storage: examineStorage,
    ingress: examineIngress,
    streams: examineStreams,
  });
  return [...checks, ...(await Promise.all(details.map(([name, examine]) => check(name, () => examine(cluster)))))];
}

async function checkEngine(name: keyof typeof ENGINE_TITLES): Promise<Check> {
  if (await engineWorks(name)) return { name, ...ok('Works') };
  const hint = `To use it, install and start ${ENGINE_TITLES[name]}, so that \`${name} info\` succeeds.`;
  return { name, status: 'error', message: 'Not installed, or not answering.', hint };
}

function hasKubeconfig(context: Context): boolean {
  try {
    return Boolean(context.kubeconfig) || findTarget(context) !== undefined;
  } catch {
    return true;
  }
}

/** Checks every platform. */
export async function doctor(context: Context, options: { context?: string; project?: string }): Promise<Diagnosis> {
  const settings = readSettings(componentFolder(options));
  const named = namedPlatform(context, settings && { settings });
  const [cluster, podman, docker] = await Promise.all([
    checkCluster(context, options.project ?? settings?.Project),
    checkEngine('podman'),
    checkEngine('docker'),
  ]);
  const engine = [podman, docker].find(({ status }) => status === 'ok')?.name;
  const platform = named ?? (hasKubeconfig(context) ? 'cluster' : engine);
  return diagnose(platform, { cluster, podman: [podman], docker: [docker] });
}

/** Only the failures of the platform that a push would use count. Those of the others become `info`. */
export function diagnose(platform: string | undefined, checksByPlatform: Record<string, Check[]>): Diagnosis {
  const checks = Object.entries(checksByPlatform).flatMap(([owner, own]) =>
    own.map((item): Check => (item.status === 'ok' || owner === platform ? item : { ...item, status: 'info' })),
  );
  const verdict: Finding = platform
    ? ok(`Components run on: ${platform}`)
    : {
        status: 'error',
        message: 'There is nowhere to run.',
        hint: 'Fix one of the above, or run on this machine with --platform local.',
      };
  checks.push({ name: 'platform', ...verdict });
  return { healthy: checks.every(({ status }) => status !== 'error'), platform, checks };
}
