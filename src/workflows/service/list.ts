/** `service list` and `service describe`. */
import type { Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { findInstance, listInstances } from '../../services/instances.js';
import { openScope } from '../../services/scope.js';
import { type ServiceItem, isStandalone, serviceItem } from '../../services/status.js';

export async function listServices(context: Context, query: ComponentQuery): Promise<ServiceItem[]> {
  const scope = await openScope(context, query);
  const instances = (await listInstances(context, scope)).filter(isStandalone);
  return Promise.all(instances.map((instance) => serviceItem(scope, instance)));
}

export async function describeService(context: Context, query: ComponentQuery, word: string): Promise<ServiceItem> {
  const scope = await openScope(context, query);
  return serviceItem(scope, await findInstance(context, scope, word));
}
