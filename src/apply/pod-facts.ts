import { type KubeObject, TYPES } from '../kube/object.js';
import { fitName, shortHash } from '../base/names.js';
import type { PodFacts } from '../render/deploy/pod.js';
import { envFileSecrets } from '../objects/env-files.js';
import { automaticComponents, objectsOf } from '../objects/manifests.js';
import { readAutomounts } from './inputs.js';
import type { ConnectedComponent } from '../load/connect.js';
import type { Context } from '../base/context.js';
import type { ResolvedLink } from '../services/links/resolve.js';

export interface FactsQuery {
  /** The prefix of the Secrets' names. */
  owner: string;
  /** `preview` does not create or wait for the services that links need. */
  links: 'none' | 'preview' | 'resolve';
}

async function linksOf(context: Context, target: ConnectedComponent, { links }: FactsQuery): Promise<ResolvedLink[]> {
  const manifests = links === 'none' ? [] : await objectsOf(automaticComponents(target.component));
  if (manifests.length === 0) return [];
  const { resolveLinks } = await import('../services/links/resolve.js');
  return (await resolveLinks(context, target, manifests, { readOnly: links === 'preview' })).links;
}

/** The Secrets of links and `.env` files are copied, because the dev component's own are deleted with it. */
export async function gatherPodFacts(
  context: Context,
  target: ConnectedComponent,
  query: FactsQuery,
): Promise<{ facts: PodFacts; secrets: KubeObject[] }> {
  const { component, platform } = target;
  const envFiles = await envFileSecrets(context, component);
  const [security, automounts, links] = await Promise.all([
    platform.can.useKubernetesApi ? platform.podSecurity() : undefined,
    readAutomounts(platform),
    linksOf(context, target, query),
  ]);
  const secrets: KubeObject[] = [];
  const copy = (secret: KubeObject): KubeObject => {
    const metadata = { name: `${fitName(query.owner, 54)}-${shortHash(secret.metadata.name)}` };
    secrets.push({ ...secret, ...TYPES.secret, metadata });
    return { ...TYPES.secret, metadata };
  };
  const facts = {
    security,
    automounts,
    envFiles: new Map([...envFiles].map(([container, secret]) => [container, copy(secret)])),
    links: links.map((link) => ({ ...link, secret: copy(link.secret) })),
  };
  return { facts, secrets };
}
