import type { KubeObject, Labels } from '../../base/kube-object.js';

/** The parts of a Kubernetes pod that mean something without a cluster. */

export interface Reference {
  name: string;
  optional?: boolean;
}

export interface EnvVar {
  name: string;
  value?: string;
  valueFrom?: {
    secretKeyRef?: Reference & { key: string };
    configMapKeyRef?: Reference & { key: string };
    fieldRef?: { fieldPath: string };
  };
}

export interface SecurityContext {
  runAsUser?: number;
  runAsGroup?: number;
  readOnlyRootFilesystem?: boolean;
  allowPrivilegeEscalation?: boolean;
}

export interface VolumeMount {
  name: string;
  mountPath: string;
  subPath?: string;
  readOnly?: boolean;
}

export interface ContainerSpec {
  name: string;
  image: string;
  command?: string[];
  args?: string[];
  workingDir?: string;
  env?: EnvVar[];
  envFrom?: { prefix?: string; secretRef?: Reference; configMapRef?: Reference }[];
  ports?: { name?: string; containerPort: number; protocol?: string }[];
  volumeMounts?: VolumeMount[];
  resources?: { limits?: { memory?: string | number; cpu?: string | number } };
  securityContext?: SecurityContext;
  /** `Always` makes an init container a sidecar. */
  restartPolicy?: string;
}

export interface Projection extends Reference {
  items?: { key: string; path: string; mode?: number }[];
  defaultMode?: number;
}

export interface VolumeSpec {
  name: string;
  emptyDir?: { medium?: string; sizeLimit?: string };
  persistentVolumeClaim?: { claimName: string };
  secret?: Omit<Projection, 'name'> & { secretName: string };
  configMap?: Projection;
  projected?: { defaultMode?: number; sources?: { secret?: Projection; configMap?: Projection }[] };
}

export interface PodSpec {
  containers: ContainerSpec[];
  initContainers?: ContainerSpec[];
  volumes?: VolumeSpec[];
  securityContext?: SecurityContext;
  terminationGracePeriodSeconds?: number;
}

export interface PodTemplate {
  metadata?: { labels?: Labels; annotations?: Labels };
  spec: PodSpec;
}

/** A Deployment or a Job. */
export type Workload = KubeObject & { spec: { replicas?: number; template: PodTemplate } };

export type Service = KubeObject<{ selector?: Labels }>;

export function allContainers(spec: PodSpec): ContainerSpec[] {
  return [...(spec.initContainers ?? []), ...spec.containers];
}

export function hasLabels(labels: Labels | undefined, wanted: Labels): boolean {
  return Object.entries(wanted).every(([key, value]) => labels?.[key] === value);
}

const DECIMAL_SUFFIXES: Record<string, number> = { m: 1e-3, '': 1, k: 1e3, M: 1e6, G: 1e9, T: 1e12, P: 1e15, E: 1e18 };

/** A quantity such as `512Mi` or `500m` as a number. */
export function parseQuantity(quantity: string | number | undefined): number | undefined {
  const [, digits, suffix = ''] = /^([\d.]+(?:[eE][-+]?\d+)?)([KMGTPE]i|[mkMGTPE])?$/.exec(String(quantity)) ?? [];
  if (digits === undefined) return undefined;
  return Number(digits) * (DECIMAL_SUFFIXES[suffix] ?? 1024 ** ('KMGTPE'.indexOf(suffix.charAt(0)) + 1));
}
