/** Completion values for the service and link commands. */
import type { ComponentQuery } from '../../load/component.js';
import type { Context } from '../../base/context.js';
import { type NamedQuery, loadNamedComponent } from '../../load/named.js';
import { catalogWords, readCatalog } from '../../services/catalog.js';
import { fullName, listInstances } from '../../services/instances.js';
import { isStandalone } from '../../services/status.js';
import { listLinks } from '../../services/links/links.js';
import { openScope } from '../../services/scope.js';
import { targetWords } from '../../services/links/target.js';

export async function catalogNames(context: Context, query: ComponentQuery): Promise<string[]> {
  return catalogWords(await readCatalog(context, await openScope(context, query)));
}

export async function serviceNames(context: Context, query: ComponentQuery): Promise<string[]> {
  return (await listInstances(context, await openScope(context, query))).filter(isStandalone).map(fullName);
}

export async function linkTargetNames(context: Context, query: NamedQuery): Promise<string[]> {
  return targetWords(context, await openScope(context, { ...query, name: undefined }));
}

export async function savedLinkNames(context: Context, query: NamedQuery, field: 'name' | 'target'): Promise<string[]> {
  return listLinks(await loadNamedComponent(context, { ...query, name: undefined })).map((link) => link[field]);
}
