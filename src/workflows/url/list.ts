import { type AddressedUrl, withAddress } from '../../objects/url-item.js';
import type { Context } from '../../base/context.js';
import { type NamedQuery, findListedComponent } from '../../load/named.js';
import { listUrls } from '../../objects/urls.js';
import { listWherever } from '../../objects/push-state.js';

export async function listComponentUrls(
  context: Context,
  query: NamedQuery,
): Promise<{ component: string; urls: AddressedUrl[] }> {
  const component = await findListedComponent(context, query);
  return { component: component.name, urls: (await listWherever(context, component, listUrls)).map(withAddress) };
}
