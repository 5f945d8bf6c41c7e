import { valueAt } from '../../base/data.js';
import { apiGroupOf, groupKindOf, type KubeObject, type ObjectType } from '../../kube/object.js';

const DEFINITION = 'CustomResourceDefinition.apiextensions.k8s.io';

/** What other objects cannot exist without, and then what pods need to start. The rest comes last. */
const STAGES = [
  ['Namespace', DEFINITION],
  ['ServiceAccount', 'Secret', 'ConfigMap', 'PersistentVolumeClaim', 'Service'],
];

function stageOf(type: ObjectType): number {
  if (apiGroupOf(type) === 'rbac.authorization.k8s.io') return 1;
  const stage = STAGES.findIndex((kinds) => kinds.includes(groupKindOf(type)));
  return stage < 0 ? STAGES.length : stage;
}

/** The objects in the groups in which they are applied; they are deleted the other way round. */
export function inStages<T extends ObjectType>(objects: readonly T[]): T[][] {
  return [0, 1, 2].map((stage) => objects.filter((object) => stageOf(object) === stage));
}

export function isFoundation(type: ObjectType): boolean {
  return stageOf(type) === 0;
}

export function isDefinition(type: ObjectType): boolean {
  return groupKindOf(type) === DEFINITION;
}

export function defines(definition: KubeObject, type: ObjectType): boolean {
  const [group, kind] = [valueAt(definition, ['spec', 'group']), valueAt(definition, ['spec', 'names', 'kind'])];
  return isDefinition(definition) && group === apiGroupOf(type) && kind === type.kind;
}

/** Deleting it would take data along, so only a command whose purpose is to delete does. */
export function holdsData(type: ObjectType): boolean {
  return isFoundation(type) || ['PersistentVolumeClaim', 'PersistentVolume', 'ImageStream'].includes(type.kind);
}
