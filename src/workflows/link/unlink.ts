import { ConnectionError, UserError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import type { Component } from '../../component/component.js';
import { hasLabels } from '../../kube/object.js';
import { componentSelector } from '../../render/labels.js';
import { getIfServed, unlessForbidden } from '../../objects/read.js';
import { type Context, warn } from '../../base/context.js';
import type { NamedQuery } from '../../load/named.js';
import { pushAgain } from '../../loop/push-again.js';
import { isCalled } from '../../services/instances.js';
import { removeManifests } from '../../services/save.js';
import type { ServiceScope } from '../../services/scope.js';
import { type LinkChange, openLinking, pushedKeys } from '../../services/links/linking.js';
import { listLinks, type SavedLink, savedLinks, summarize } from '../../services/links/links.js';
import { devDeployment } from '../../services/links/pushed.js';

/** By the link's own name, else by its target in any spelling. The target need not exist any more. */
function findLinks(component: Component, word: string, port?: number): SavedLink[] {
  const all = savedLinks(component);
  const named = all.filter(({ binding }) => binding.name === word);
  const leading = all.filter(({ binding }) => {
    if (summarize(binding, component.app).target === word) return true;
    if (binding.service) return word.endsWith(`/${binding.service}`);
    return binding.services.some(({ name, kind, apiVersion }) => isCalled(word, name, kind, apiVersion));
  });
  const found = named.length > 0 ? named : leading;
  const names = found.map(({ binding }) => binding.name);
  if (new Set(found.map(({ binding }) => summarize(binding, component.app).target)).size > 1) {
    throw new UserError(`Several links lead to something called "${word}".`, {
      hint: `Name one: ${names.join(', ')}.`,
    });
  }
  const onPort = found.filter(({ binding }) => port === undefined || (binding.port ?? port) === port);
  if (onPort.length > 0) return onPort;

  const targets = listLinks(component).map(({ target }) => target);
  const listing = targets.length > 0 ? `It is linked to: ${targets.join(', ')}.` : 'It has no links.';
  throw new UserError(
    `Component "${component.name}" is not linked to ${found.length > 0 ? `port ${port} of ` : ''}"${word}".`,
    {
      hint:
        found.length > 0 ? `The link leads to port ${found[0]?.binding.port}.` : (didYouMean(word, targets) ?? listing),
    },
  );
}

/** odo 2 handed a link to the binding operator where there was one, which would go on injecting it. */
async function dismissOperator({ platform, component }: Required<ServiceScope>, { object }: SavedLink): Promise<void> {
  const reference = { apiVersion: object.apiVersion, kind: object.kind, name: object.metadata.name };
  const stored = await unlessForbidden(getIfServed(platform, reference));
  if (stored && hasLabels(stored, componentSelector(component))) await platform.delete(reference, { wait: true });
}

export async function unlink(
  context: Context,
  options: NamedQuery & { port?: number },
  word: string,
): Promise<LinkChange> {
  const scope = await openLinking(context, options);
  const { component, platform } = scope;
  const links = findLinks(component, word, options.port);
  const change = { ...summarize(links[0]!.binding, component.app), component: component.name };

  const [deployment, keys] = await Promise.all([devDeployment(platform, component), pushedKeys(scope)]).catch(
    (error: unknown) => {
      // Editing the devfile needs no cluster.
      if (!(error instanceof ConnectionError)) throw error;
      warn(context, error.message, { hint: error.hint });
      return [];
    },
  );
  removeManifests(context, component, links);
  if (deployment) {
    for (const link of links) await dismissOperator(scope, link);
    await pushAgain(context, component);
  }
  return { ...change, keys: keys?.get(change.name) ?? [], applied: !!deployment };
}
