import { listAt, valueAt } from '../base/data.js';
import { apiGroupOf, groupKindOf, type KubeObject, type ObjectType } from './object.js';

const DEFINITION = 'CustomResourceDefinition.apiextensions.k8s.io';

/** First what other objects need in order to exist, then what pods need in order to start, then the rest. */
const STAGES = [
  ['Namespace', DEFINITION],
  ['ServiceAccount', 'Secret', 'ConfigMap', 'PersistentVolumeClaim', 'Service'],
];

function stageOf(type: ObjectType): number {
  if (apiGroupOf(type) === 'rbac.authorization.k8s.io') return 1;
  const stage = STAGES.findIndex((kinds) => kinds.includes(groupKindOf(type)));
  return stage < 0 ? STAGES.length : stage;
}

/** Groups the objects in the order in which they are applied. */
export function inStages<T extends ObjectType>(objects: readonly T[]): T[][] {
  return [0, 1, 2].map((stage) => objects.filter((object) => stageOf(object) === stage));
}

export function isFoundation(type: ObjectType): boolean {
  return stageOf(type) === 0;
}

function isDefinition(type: ObjectType): boolean {
  return groupKindOf(type) === DEFINITION;
}

export function defines(definition: KubeObject, type: ObjectType): boolean {
  const [group, kind] = [valueAt(definition, ['spec', 'group']), valueAt(definition, ['spec', 'names', 'kind'])];
  return isDefinition(definition) && group === apiGroupOf(type) && kind === type.kind;
}

/** Deleting such an object may destroy data, so only a delete command does it. */
export function holdsData(type: ObjectType): boolean {
  return isFoundation(type) || ['PersistentVolumeClaim', 'PersistentVolume', 'ImageStream'].includes(type.kind);
}

/** The kinds that a CustomResourceDefinition adds to the API, one for each version that it serves. */
export function typesDefinedBy(object: KubeObject): ObjectType[] {
  if (!isDefinition(object)) return [];
  const [group, kind] = [valueAt(object, ['spec', 'group']), valueAt(object, ['spec', 'names', 'kind'])];
  return listAt(object, 'spec', 'versions')
    .filter((version) => valueAt(version, ['served']))
    .map((version) => ({ apiVersion: `${String(group)}/${String(valueAt(version, ['name']))}`, kind: String(kind) }));
}

/** Hardly any field of a Job or Pod can change, and neither holds data, so an edited one is deleted and created again. */
export function isReplaceable(type: ObjectType): boolean {
  return ['Job.batch', 'Pod'].includes(groupKindOf(type));
}
