/** A Deployment or StatefulSet, named as kubectl names it. */
import { isSameKind, TYPES, type KubeObject, type ObjectRef } from './object.js';

const SPELLINGS = [
  { type: TYPES.deployment, pattern: /^(deploy|deployments?)((\.v1)?\.apps)?$/i },
  { type: TYPES.statefulSet, pattern: /^(sts|statefulsets?)((\.v1)?\.apps)?$/i },
];

export const WORKLOAD_TYPES = SPELLINGS.map(({ type }) => type);

export function hasWorkloadType(object: KubeObject): boolean {
  return WORKLOAD_TYPES.some((type) => isSameKind(type, object));
}

/** Reads `deployment/orders`, or one of kubectl's other spellings of it. */
export function parseWorkloadRef(text: string): ObjectRef | undefined {
  const [, kind = '', name] = /^([^/]+)\/([a-z0-9](?:[-.a-z0-9]*[a-z0-9])?)$/.exec(text) ?? [];
  const type = SPELLINGS.find(({ pattern }) => pattern.test(kind))?.type;
  return type && name ? { ...type, name } : undefined;
}

export function formatWorkloadRef(workload: Pick<ObjectRef, 'kind' | 'name'> | KubeObject): string {
  return `${workload.kind.toLowerCase()}/${'metadata' in workload ? workload.metadata.name : workload.name}`;
}
