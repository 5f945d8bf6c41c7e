/** Kubernetes objects as plain JSON, the one language between rendering and every platform. */

export interface ObjectType {
  apiVersion: string;
  kind: string;
}

export interface OwnerReference extends ObjectType {
  name: string;
  uid: string;
}

export type Labels = Record<string, string>;

export interface ObjectMeta {
  name: string;
  namespace?: string;
  labels?: Labels;
  annotations?: Record<string, string>;
  ownerReferences?: OwnerReference[];
  uid?: string;
  resourceVersion?: string;
  generation?: number;
  creationTimestamp?: string;
  deletionTimestamp?: string;
  managedFields?: { manager?: string; operation?: string; subresource?: string; [field: string]: unknown }[];
}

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

export interface Condition {
  type: string;
  status: string;
  reason?: string;
  message?: string;
}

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
} as const satisfies Record<string, ObjectType>;

export function refOf({ apiVersion, kind, metadata }: KubeObject): ObjectRef {
  return { apiVersion, kind, name: metadata.name, namespace: metadata.namespace };
}
