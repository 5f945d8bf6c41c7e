/**
 * Scaling a workload makes odo the field manager of `replicas`, with which the real owner's next server-side apply would
 * conflict. A second write undoes that. A record of the owners lets a later command do so if odo was killed in between.
 */
import { valueAt } from '../base/data.js';
import { shortHash } from '../base/names.js';
import { FIELD_MANAGER } from '../cluster/cluster.js';
import type { KubeObject, ManagedFields } from '../kube/object.js';
import { mergeFieldSets } from './adopt.js';

const REPLICAS = { 'f:spec': { 'f:replicas': {} } };
/** As many keys as a label holds. */
const MAX_OWNERS = 7;

const keyOf = ({ manager, operation, subresource }: ManagedFields): string =>
  shortHash(`${manager} ${operation} ${subresource}`);
const ownsReplicas = ({ fieldsV1 }: ManagedFields): boolean => !!valueAt(fieldsV1, ['f:spec', 'f:replicas']);
const isScaling = ({ manager, operation }: ManagedFields): boolean =>
  manager === FIELD_MANAGER && operation === 'Update';

/** @param recorded what `recordOfOwners` gave before the last scaling */
export function ownersBeforeScaling(
  { metadata: { managedFields = [] } }: KubeObject,
  recorded?: string,
): ManagedFields[] {
  if (recorded === undefined) return managedFields;
  const wasTaken = managedFields.some((entry) => isScaling(entry) && ownsReplicas(entry));
  const isFormerOwner = (entry: ManagedFields): boolean => wasTaken && recorded.split('.').includes(keyOf(entry));
  return managedFields
    .filter((entry) => !isScaling(entry))
    .map((entry) =>
      isFormerOwner(entry) ? { ...entry, fieldsV1: mergeFieldSets(entry.fieldsV1, REPLICAS) as object } : entry,
    );
}

/** A label's value. A manager's name may not fit in one. */
export function recordOfOwners(entries: readonly ManagedFields[]): string {
  return entries.filter(ownsReplicas).slice(0, MAX_OWNERS).map(keyOf).join('.');
}
