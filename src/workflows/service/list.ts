/** `service list` and `service describe`. */
import type { KubeObject, Labels } from '../../kube/object.js';
import { labelOf, LABELS } from '../../render/labels.js';
import { appSelector, recordManifest } from '../../services/render/record.js';
import { forDisplay } from '../../services/render/secret-fields.js';
import type { Context } from '../../base/context.js';
import { pushedLinks } from '../../services/links/pushed.js';
import type { ComponentQuery } from '../../load/component.js';
import { document, type Document } from './document.js';
import {
  findInstance,
  fullName,
  leadsTo,
  listInstances,
  resourceOf,
  type ServiceInstance,
} from '../../services/instances.js';
import { providerOf } from '../../services/providers/provider-of.js';
import { readinessOf } from '../../services/readiness.js';
import { openScope, type ServiceScope } from '../../services/scope.js';

export interface ServiceItem extends Document {
  clusterInfo?: { labels: Labels | null; creationTimestamp?: string };
  inDevfile: boolean;
  deployed: boolean;
  manifest: KubeObject;
  spec: { type: string; plan?: string };
  status: { status?: string; state: 'Pushed' | 'Not pushed' | 'Deleted locally' | ''; managedBy?: string };
}

/** The components whose running pods are linked to a service. */
export async function componentsUsing({ platform, app }: ServiceScope, instance: ServiceInstance): Promise<string[]> {
  const links = (await pushedLinks(platform, appSelector(app))).filter(
    ({ binding }) => binding && leadsTo(binding, instance),
  );
  return [...new Set(links.flatMap(({ secret }) => labelOf(secret, LABELS.instance) ?? []))];
}

async function statusOf(scope: ServiceScope, instance: ServiceInstance): Promise<string | undefined> {
  const { record, stored } = instance;
  if (!stored) return undefined;
  if (stored.metadata.deletionTimestamp) return 'Deleting';
  if (!record) return readinessOf(stored).status;
  const { status } = await (await providerOf(record.source)).status(scope, record);
  const isLinked = status === 'ProvisionedAndBound' && (await componentsUsing(scope, instance)).length > 0;
  return isLinked ? 'ProvisionedAndLinked' : status;
}

function stateOf(
  { component }: ServiceScope,
  { stored, saved, record }: ServiceInstance,
): ServiceItem['status']['state'] {
  if (saved) return stored ? 'Pushed' : 'Not pushed';
  const isOwn = stored && !record && component && labelOf(stored, LABELS.instance) === component.name;
  return isOwn ? 'Deleted locally' : '';
}

export async function serviceItem(scope: ServiceScope, instance: ServiceInstance): Promise<ServiceItem> {
  const { stored, saved, record, type } = instance;
  const { labels = null, creationTimestamp } = stored?.metadata ?? {};
  const owner = (record ? undefined : labels?.[LABELS.instance]) ?? labels?.[LABELS.partOf] ?? '';
  const managedBy = stored ? (labels?.[LABELS.managedBy] === 'odo' ? owner : undefined) : scope.component?.name;
  return {
    ...document('Service', fullName(instance)),
    clusterInfo: stored && { labels, creationTimestamp },
    inDevfile: !!saved,
    deployed: !!stored,
    manifest: forDisplay(record ? recordManifest(record) : resourceOf(instance)),
    spec: { type, plan: record?.plan },
    status: { status: await statusOf(scope, instance), state: stateOf(scope, instance), managedBy },
  };
}

/** What an operator made for its own use is a part of a service, not one itself. */
export function isStandalone({ stored, saved }: ServiceInstance): boolean {
  return !!saved || !stored?.metadata.ownerReferences?.length || labelOf(stored, LABELS.managedBy) === 'odo';
}

export async function listServices(
  context: Context,
  query: ComponentQuery,
): Promise<Document & { items: ServiceItem[] }> {
  const scope = await openScope(context, query);
  const instances = (await listInstances(context, scope)).filter(isStandalone);
  return { ...document('List'), items: await Promise.all(instances.map((instance) => serviceItem(scope, instance))) };
}

export async function describeService(context: Context, query: ComponentQuery, word: string): Promise<ServiceItem> {
  const scope = await openScope(context, query);
  return serviceItem(scope, await findInstance(context, scope, word));
}

export async function completeServices(context: Context, query: ComponentQuery): Promise<string[]> {
  return (await listInstances(context, await openScope(context, query))).filter(isStandalone).map(fullName);
}
