import { toDnsLabel } from '../../base/names.js';
import { type Binding, bindingManifest } from '../../services/render/binding.js';
import { type Context, step, warn } from '../../base/context.js';
import type { NamedQuery } from '../../load/named.js';
import { poll } from '../../base/poll.js';
import { pushAgain } from '../../loop/push-again.js';
import { awaitCustomResource, awaitService } from '../../services/ensure.js';
import { parsePairs } from '../../services/pairs.js';
import { saveManifest } from '../../services/save.js';
import { type ServiceScope, timeoutOf } from '../../services/scope.js';
import { devWorkload, draftBinding, refuseDuplicate } from '../../services/links/draft.js';
import { awaitLink, gatherLink } from '../../services/links/gather.js';
import { savedLinks, summarize } from '../../services/links/links.js';
import { devDeployment } from '../../services/links/pushed.js';
import { findLinkTarget, type LinkTarget, missingTarget } from '../../services/links/target.js';
import { type LinkChange, openLinking, pushedKeys } from '../../services/links/linking.js';

export interface LinkOptions extends NamedQuery {
  port?: number;
  name?: string;
  bindAsFiles?: boolean;
  map?: string[];
  inlined?: boolean;
  waitForTarget?: boolean;
}

async function requireTarget(
  context: Context,
  scope: ServiceScope,
  word: string,
  options: LinkOptions,
): Promise<LinkTarget> {
  const look = (): Promise<LinkTarget | undefined> => findLinkTarget(context, scope, word, options.port);
  let target = await look();
  if (!target && options.waitForTarget) {
    target = await step(context, `Waiting for ${word} to appear`, () => poll(context, timeoutOf(scope), look));
  }
  if (!target) throw await missingTarget(context, scope, word);
  return target;
}

async function awaitTarget(context: Context, scope: ServiceScope, { component, instance }: LinkTarget): Promise<void> {
  if (instance?.stored) {
    const { record, stored } = instance;
    return record ? awaitService(context, scope, record) : awaitCustomResource(context, scope, stored);
  }
  const deployment = component && (await devDeployment(scope.platform, { name: component, app: scope.app }));
  if (!deployment) return;
  await step(context, `Waiting for component ${component}`, () =>
    scope.platform.awaitPod(deployment, { timeoutMs: timeoutOf(scope), signal: context.signal }),
  );
}

/** odo 2.5's `SERVICE_BACKEND_*` are the same for every component, so they are not reported as clashes. */
function warnOfClashes(context: Context, binding: Binding, keys: Map<string, string[]>, others: Binding[]): void {
  for (const other of others.filter(({ name, asFiles }) => name !== binding.name && !asFiles && !binding.asFiles)) {
    const shared = keys
      .get(other.name)
      ?.filter((key) => !key.startsWith('SERVICE_BACKEND_') && keys.get(binding.name)?.includes(key));
    if (!shared?.length) continue;
    warn(context, `This link hides variables of link "${other.name}": ${shared.join(', ')}.`, {
      hint: 'To keep both, link one of them with --bind-as-files, or give them other names with --map.',
    });
  }
}

export async function link(context: Context, options: LinkOptions, word: string): Promise<LinkChange> {
  const mappings = parsePairs(options.map, '--map');
  const scope = await openLinking(context, options);
  const { component, platform } = scope;
  const [target, deployment] = await Promise.all([
    requireTarget(context, scope, word, options),
    devDeployment(platform, component),
  ]);
  const binding = draftBinding(target, {
    name: options.name ?? toDnsLabel(`${component.name}-${target.suffix}`),
    workload: devWorkload(component),
    asFiles: options.bindAsFiles ?? false,
    mappings,
  });
  refuseDuplicate(component, binding);

  // An application that is about to restart should find its database up.
  if (options.waitForTarget || (deployment && target.instance?.record)) await awaitTarget(context, scope, target);
  const state = await (deployment ? awaitLink : gatherLink)(context, scope, binding);
  if (state.problem && !state.pending && !target.onlySaved) throw state.problem;
  const others = savedLinks(component).map((saved) => saved.binding);
  saveManifest(component, bindingManifest(binding), options.inlined);

  const change = { ...summarize(binding, component.app), component: component.name };
  if (!deployment) return { ...change, keys: [...state.data.keys()].sort(), applied: false };
  await pushAgain(context, component);
  const keys = await pushedKeys(scope);
  warnOfClashes(context, binding, keys, others);
  return { ...change, keys: keys.get(binding.name) ?? [], applied: true };
}
