import { isRecord } from '../base/data.js';
import type { KubeObject } from '../kube/object.js';
import { podTemplateOf } from '../kube/pod-template.js';
import { isOdoManager } from './adopt.js';

const FIELDS = ['serviceAccountName', 'serviceAccount'];

function namesAccount(fieldSet: unknown): boolean {
  if (!isRecord(fieldSet)) return false;
  return FIELDS.some((field) => `f:${field}` in fieldSet) || Object.values(fieldSet).some(namesAccount);
}

/**
 * Clears a service account that odo set and no longer wants. Leaving the field out is not enough: the API server keeps a
 * copy in the deprecated `serviceAccount`, and fills each from the other.
 */
export function withAccountCleared(wanted: KubeObject, live: KubeObject | undefined): KubeObject {
  const hasAccount = (object: KubeObject): boolean =>
    Object.entries(podTemplateOf(object)?.spec ?? {}).some(([field, value]) => FIELDS.includes(field) && value);
  if (!live || !hasAccount(live) || hasAccount(wanted)) return wanted;
  const isOurs = live.metadata.managedFields?.some(
    ({ manager = '', fieldsV1 }) => isOdoManager(manager) && namesAccount(fieldsV1),
  );
  if (!isOurs) return wanted;
  const cleared = structuredClone(wanted);
  Object.assign(podTemplateOf(cleared)?.spec ?? {}, { serviceAccountName: '', serviceAccount: '' });
  return cleared;
}
