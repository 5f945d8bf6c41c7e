import { componentSelector } from '../../render/labels.js';
import { dataOf } from '../render/secrets.js';
import { openPlatform } from '../../load/connect.js';
import type { Context } from '../../base/context.js';
import { loadNamedComponent, type NamedQuery } from '../../load/named.js';
import type { ServiceScope } from '../scope.js';
import type { LinkSummary } from './links.js';
import { pushedLinks } from './pushed.js';

export interface LinkChange extends LinkSummary {
  component: string;
  /** The names of its variables or files, where they are known. */
  keys: string[];
  /** False if the change takes effect only at the next push. */
  applied: boolean;
}

/** In the link commands, `--name` is the name of the link, not of the component. */
export async function openLinking(
  context: Context,
  { context: folder, project, app, component: name }: NamedQuery,
): Promise<Required<ServiceScope>> {
  const component = await loadNamedComponent(context, { context: folder, project, app, component: name });
  return { component, app: component.app, platform: await openPlatform(context, { component }) };
}

/** The variables or files of each link that is in effect, by the link's name. */
export async function pushedKeys({ platform, component }: Required<ServiceScope>): Promise<Map<string, string[]>> {
  const links = await pushedLinks(platform, componentSelector(component));
  return new Map(links.map(({ name, secret }) => [name, [...dataOf(secret).keys()].sort()]));
}
