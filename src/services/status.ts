import type { KubeObject, Labels } from '../kube/object.js';
import { appSelector, isManagedByOdo, labelOf, LABELS } from '../render/labels.js';
import { recordManifest } from './render/record.js';
import { forDisplay } from './render/secret-fields.js';
import { pushedLinks } from './links/pushed.js';
import { fullName, leadsTo, resourceOf, type ServiceInstance } from './instances.js';
import { providerOf } from './providers/provider-of.js';
import { readinessOf } from './readiness.js';
import type { ServiceScope } from './scope.js';

export interface ServiceItem {
  /** `TYPE/NAME`. */
  name: string;
  /** Absent until the service exists on the platform. */
  stored?: { labels: Labels | null; creationTimestamp?: string };
  inDevfile: boolean;

  manifest: KubeObject;
  type: string;
  plan?: string;
  /** The status that the service's provider or operator reports. */
  status?: string;
  state: 'Pushed' | 'Not pushed' | 'Deleted locally' | '';
  managedBy?: string;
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

function stateOf({ component }: ServiceScope, { stored, saved, record }: ServiceInstance): ServiceItem['state'] {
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
    name: fullName(instance),
    stored: stored && { labels, creationTimestamp },
    inDevfile: !!saved,

    manifest: forDisplay(record ? recordManifest(record) : resourceOf(instance)),
    type,
    plan: record?.plan,
    status: await statusOf(scope, instance),
    state: stateOf(scope, instance),
    managedBy,
  };
}

/** A resource that an operator created for its own use is part of a service, not a service itself. */
export function isStandalone({ stored, saved }: ServiceInstance): boolean {
  return !!saved || !stored?.metadata.ownerReferences?.length || isManagedByOdo(stored);
}
