import { type KubeObject, TYPES } from '../kube/object.js';
import { digestOf } from '../render/digest.js';
import { LABELS, withMetadata } from '../render/labels.js';

/** A hash of the object as odo last wrote it, so that a push with nothing new writes nothing. */
export const STAMP_ANNOTATION = 'odo.dev/applied-hash';

export function stampOf(object: KubeObject | undefined): string | undefined {
  return object?.metadata.annotations?.[STAMP_ANNOTATION];
}

function hashOf(wanted: KubeObject): string {
  // The version label is left out, or colleagues on different versions would keep rewriting each other's objects.
  const labels = { ...wanted.metadata.labels, [LABELS.version]: undefined };
  return digestOf({ ...wanted, metadata: { ...wanted.metadata, labels } });
}

export function stamped<T extends KubeObject>(wanted: T): T {
  return withMetadata(wanted, { annotations: { [STAMP_ANNOTATION]: hashOf(wanted) } });
}

/** A manifest with no `replicas` may be under an autoscaler, so any number is accepted for it. */
function wasScaled(wanted: KubeObject, live: KubeObject): boolean {
  const replicasOf = ({ spec }: KubeObject): unknown => (spec as { replicas?: unknown } | undefined)?.replicas;
  const scales = wanted.kind === TYPES.deployment.kind || wanted.kind === TYPES.statefulSet.kind;
  return scales && replicasOf(wanted) !== undefined && replicasOf(wanted) !== replicasOf(live);
}

export function isUpToDate(wanted: KubeObject, live: KubeObject | undefined): boolean {
  return !!live && !live.metadata.deletionTimestamp && stampOf(live) === hashOf(wanted) && !wasScaled(wanted, live);
}
