import { UserError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import type { Cluster } from '../cluster/cluster.js';
import { findTarget, requireTarget, type Target } from '../cluster/kubeconfig.js';
import type { UserEntry } from '../cluster/kubeconfig-entries.js';
import type { Component, Preferences } from '../component/component.js';
import { readPreferences } from '../component/preferences.js';
import type { Platform, PlatformName } from '../platform/platform.js';
import { warn, type Context } from '../base/context.js';

export interface ConnectedComponent {
  component: Component;
  platform: Platform;
}

export const PLATFORMS: readonly PlatformName[] = ['cluster', 'podman', 'docker', 'local'];

/** The platform that the user has named, by flag, variable, an earlier push or preference, in that order. */
export function namedPlatform(context: Context, component?: Partial<Component>): PlatformName | undefined {
  const name =
    context.platform ||
    process.env.ODO_PLATFORM ||
    component?.settings?.Platform ||
    (component?.preferences ?? readPreferences()).platform;
  if (!name) return undefined;
  const platform = PLATFORMS.find((known) => known === name.toLowerCase());
  if (platform) return platform;
  throw new UserError(`There is no platform named "${name}".`, {
    hint: didYouMean(name, PLATFORMS) ?? `Choose one of ${PLATFORMS.join(', ')}.`,
  });
}

async function consentToLocal(context: Context, folder: string): Promise<void> {
  const [{ requireConsent }, { RUN_LOCALLY }] = await Promise.all([
    import('../component/consent.js'),
    import('../component/consent-request.js'),
  ]);
  await requireConsent(context, folder, [RUN_LOCALLY]);
}

async function platformWithoutCluster(context: Context, folder: string): Promise<Exclude<PlatformName, 'cluster'>> {
  const { engineWorks } = await import('../platform/engine/open.js');
  for (const engine of ['podman', 'docker'] as const) {
    if (await engineWorks(engine)) return engine;
  }
  const question = "There is no cluster, Podman or Docker. Run the devfile's commands directly on this machine?";
  if (await context.prompter?.confirm(question, false)) {
    await consentToLocal({ ...context, platformFlag: 'local' }, folder);
    return 'local';
  }
  throw new UserError('There is nowhere to run: no kubeconfig names a cluster, and neither Podman nor Docker works.', {
    hint: "Log in to a cluster with `odo login`, start Podman or Docker, or add --platform local to run the devfile's commands directly on this machine.",
  });
}

/** The same user as the kubeconfig has it now, unless the context has come to mean another server. */
function reloadUser({ kubeconfig }: Context, target: Target): UserEntry | undefined {
  if (!target.contextName) return undefined;
  try {
    const now = findTarget({ kubeconfig, kubeContext: target.contextName });
    return now?.cluster.server === target.cluster.server ? now.user : undefined;
  } catch {
    return undefined;
  }
}

/** The server and namespace that the command first chose, with the credentials that the kubeconfig has now. */
function pinnedTarget<T extends Target | undefined>(context: Context, choose: (context: Context) => T): T | Target {
  const { pinned = {} } = context;
  const target = pinned.target as Target | undefined;
  if (target) return { ...target, user: reloadUser(context, target) ?? target.user };
  return (pinned.target = choose(context));
}

/** A client for this server and user, closed when the command ends. */
export async function connectTo(
  context: Context,
  target: Target,
  preferences: Preferences = readPreferences(),
): Promise<Cluster> {
  const [{ Api }, { Cluster }] = await Promise.all([import('../cluster/api.js'), import('../cluster/cluster.js')]);
  const warned = new Set<string>();
  const api = new Api(target.cluster, target.user, {
    connectTimeoutMs: preferences.connectTimeoutMs,
    reloadUser: () => reloadUser(context, target),
    onWarning(text) {
      if (!warned.has(text)) warn(context, `The cluster warns: ${text}`);
      warned.add(text);
    },
  });
  const cancel = (): void => api.cancelReads(context.signal.reason as Error);
  context.signal.addEventListener('abort', cancel);
  context.defer(() => {
    context.signal.removeEventListener('abort', cancel);
    api.close();
  });
  return new Cluster(api, target.namespace);
}

/** The kubeconfig's cluster, whatever the platform, for what only a cluster can do. It sends no request. */
export async function openCluster(context: Context, project?: string): Promise<Cluster> {
  const target = pinnedTarget(context, requireTarget);
  return connectTo(context, { ...target, namespace: project || target.namespace });
}

/** Chooses the platform and namespace, and closes it when the command ends. It sends no request to a cluster. */
export async function openPlatform(
  context: Context,
  { component, project = component?.project }: { component?: Component; project?: string },
): Promise<Platform> {
  const named = namedPlatform(context, component);
  const wantsCluster = named ? named === 'cluster' : Boolean(context.kubeconfig);
  const target = named && !wantsCluster ? undefined : pinnedTarget(context, wantsCluster ? requireTarget : findTarget);
  if (target) {
    const { openKubernetes } = await import('../platform/kubernetes/open.js');
    const namespace = project || target.namespace;
    return openKubernetes(await connectTo(context, { ...target, namespace }, component?.preferences));
  }
  const folder = component?.folder ?? process.cwd();
  const name = named && named !== 'cluster' ? named : await platformWithoutCluster(context, folder);
  const namespace = project || 'default';
  const onLockWait = (pid: number): void =>
    context.emit({ type: 'info', text: `Waiting for process ${pid}, which is changing the same containers` });
  const platform =
    name === 'local'
      ? (await import('../platform/local/open.js')).openLocal(namespace, onLockWait, () =>
          consentToLocal(context, folder),
        )
      : (await import('../platform/engine/open.js')).openEngine(name, namespace, onLockWait);
  context.defer(() => platform.close());
  return platform;
}
