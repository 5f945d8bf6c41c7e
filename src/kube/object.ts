/** Kubernetes objects as plain JSON: what the renderer produces and every platform accepts. */
import type { V1Condition, V1ObjectMeta, V1OwnerReference } from '@kubernetes/client-node';

/** A client-node model as it is in JSON, where a timestamp is a string. */
export type Wire<Model> = Model extends Date
  ? string
  : Model extends object
    ? { [Field in keyof Model]: Wire<Model[Field]> }
    : Model;

/** A model with some of its fields made required or more exact. */
export type Refined<Model, Fields> = Omit<Wire<Model>, keyof Fields> & Fields;

export interface ObjectType {
  apiVersion: string;
  kind: string;
}

export type OwnerReference = Wire<V1OwnerReference>;

export type Labels = Record<string, string>;

export type ObjectMeta = Refined<V1ObjectMeta, { name: string }>;

export type ManagedFields = NonNullable<ObjectMeta['managedFields']>[number];

export interface KubeObject<Spec = unknown, Status = unknown> extends ObjectType {
  metadata: ObjectMeta;
  spec?: Spec;
  status?: Status;
  [field: string]: unknown;
}

export interface ObjectRef extends ObjectType {
  name: string;
  /** The platform's own when absent. Ignored for a kind that has none. */
  namespace?: string;
}

export type Condition = Pick<V1Condition, 'type' | 'status'> & Partial<Pick<V1Condition, 'reason' | 'message'>>;

export const TYPES = {
  buildConfig: { apiVersion: 'build.openshift.io/v1', kind: 'BuildConfig' },
  claim: { apiVersion: 'v1', kind: 'PersistentVolumeClaim' },
  configMap: { apiVersion: 'v1', kind: 'ConfigMap' },
  deployment: { apiVersion: 'apps/v1', kind: 'Deployment' },
  imageStream: { apiVersion: 'image.openshift.io/v1', kind: 'ImageStream' },
  ingress: { apiVersion: 'networking.k8s.io/v1', kind: 'Ingress' },
  job: { apiVersion: 'batch/v1', kind: 'Job' },
  namespace: { apiVersion: 'v1', kind: 'Namespace' },
  pod: { apiVersion: 'v1', kind: 'Pod' },
  project: { apiVersion: 'project.openshift.io/v1', kind: 'Project' },
  route: { apiVersion: 'route.openshift.io/v1', kind: 'Route' },
  secret: { apiVersion: 'v1', kind: 'Secret' },
  service: { apiVersion: 'v1', kind: 'Service' },
  serviceAccount: { apiVersion: 'v1', kind: 'ServiceAccount' },
  statefulSet: { apiVersion: 'apps/v1', kind: 'StatefulSet' },
} as const satisfies Record<string, ObjectType>;

export function refOf({ apiVersion, kind, metadata }: KubeObject): ObjectRef {
  return { apiVersion, kind, name: metadata.name, namespace: metadata.namespace };
}

export function apiGroupOf({ apiVersion }: ObjectType): string {
  return apiVersion.includes('/') ? apiVersion.replace(/\/.*/, '') : '';
}

/** `Kind`, or `Kind.group`: the same in every version of the API. */
export function groupKindOf(type: ObjectType): string {
  return [type.kind, apiGroupOf(type)].filter(Boolean).join('.');
}

export function isSameKind(one: ObjectType, other: ObjectType): boolean {
  return groupKindOf(one) === groupKindOf(other);
}

export function isSecretOrConfigMap({ apiVersion, kind }: ObjectType): boolean {
  return apiVersion === 'v1' && (kind === TYPES.secret.kind || kind === TYPES.configMap.kind);
}

export function describeObject({ kind, metadata }: KubeObject): string {
  return `${kind} "${metadata.name}"`;
}

export function matchesLabels(labels: Labels | undefined, selector: Labels): boolean {
  return Object.entries(selector).every(([label, value]) => labels?.[label] === value);
}

export function hasLabels(object: KubeObject, selector: Labels): boolean {
  return matchesLabels(object.metadata.labels, selector);
}

export function findCondition(object: KubeObject | undefined, type: string): Condition | undefined {
  const { conditions } = (object?.status ?? {}) as { conditions?: Condition[] };
  return conditions?.find((condition) => condition.type === type);
}
