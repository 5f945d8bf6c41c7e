import { type Context, warn } from '../base/context.js';
import type { Ingress } from '../kube/kinds.js';
import { describeObject, TYPES } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';
import type { HostChoice, HostFacts } from '../render/hosts.js';
import { isManagedByOdo, labelOf, LABELS } from '../render/labels.js';
import type { DeclaredUrl } from '../render/urls.js';
import { listVisible } from './read.js';

/** Costs a request only if one of the URLs is an Ingress. */
export async function readHostFacts(platform: Platform, urls: readonly DeclaredUrl[]): Promise<HostFacts> {
  const isNeeded = platform.can.routeByHost && urls.some(({ kind }) => kind === 'ingress');
  const ingresses = isNeeded ? ((await listVisible(platform, TYPES.ingress, {})) as Ingress[]) : [];
  return { namespace: platform.namespace, ingresses };
}

export function warnOfClash(context: Context, url: string, { host, clash }: HostChoice): void {
  if (!clash) return;
  const { rival, address, avoided } = clash;
  const owner = isManagedByOdo(rival)
    ? `the component "${labelOf(rival, LABELS.partOf)}/${labelOf(rival, LABELS.instance)}"`
    : describeObject(rival);
  if (avoided) {
    return warn(context, `The URL "${url}" gets the host ${host}, because ${owner} has ${address}.`, {
      hint: 'To choose the host, make a URL of another name with `odo url create NAME --host DOMAIN`.',
    });
  }
  warn(context, `The URL "${url}" shares ${address} with ${owner}, so a request may reach either.`, {
    hint: `Delete it with \`odo url delete ${url}\`, and make one of another name with \`odo url create NAME --host DOMAIN\`.`,
  });
}
