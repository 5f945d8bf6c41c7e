import type { ObjectRef } from '../kube/object.js';
import { parseWorkloadRef } from '../kube/workload-ref.js';
import type { Devfile } from './model.js';
import { type ContainerComponent, containersOf } from './query.js';

/** On a container: the Deployment or StatefulSet whose pod template is the base of the dev pod. */
export const WORKLOAD = 'dev.odo.workload';

export interface NamedWorkload {
  ref: ObjectRef;
  /** The container that has the attribute. */
  source: ContainerComponent;
}

export function namedWorkload(devfile: Devfile): NamedWorkload | undefined {
  const source = containersOf(devfile).find(({ attributes }) => typeof attributes?.[WORKLOAD] === 'string');
  const ref = source && parseWorkloadRef(String(source.attributes?.[WORKLOAD]));
  return ref && { ref, source };
}
