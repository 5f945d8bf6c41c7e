import type { KubeObject, Labels } from './object.js';

/** The parts of Kubernetes' types that odo reads or writes. Overrides may add any other field. */

export interface SecurityContext {
  runAsUser?: number;
  [field: string]: unknown;
}

export interface VolumeMount {
  name: string;
  mountPath: string;
  subPath?: string;
  readOnly?: boolean;
}

export interface EnvSource {
  prefix?: string;
  secretRef?: { name: string; optional?: boolean };
  configMapRef?: { name: string; optional?: boolean };
}

export interface PodContainer {
  name: string;
  image: string;
  imagePullPolicy?: string;
  command?: string[];
  args?: string[];
  env?: { name: string; value?: string }[];
  envFrom?: EnvSource[];
  ports?: { name?: string; containerPort: number; hostPort?: number; protocol?: string }[];
  resources?: { limits?: Record<string, string>; requests?: Record<string, string> };
  volumeMounts?: VolumeMount[];
  securityContext?: SecurityContext;
}

export interface PodVolume {
  name: string;
  emptyDir?: { sizeLimit?: string };
  persistentVolumeClaim?: { claimName: string; readOnly?: boolean };
  secret?: { secretName: string; defaultMode?: number };
  configMap?: { name: string; defaultMode?: number };
}

export interface PodSpec {
  containers: PodContainer[];
  initContainers?: PodContainer[];
  volumes?: PodVolume[];
  securityContext?: SecurityContext;
  terminationGracePeriodSeconds?: number;
  restartPolicy?: string;
}

export interface PodTemplate {
  metadata?: { labels?: Labels; annotations?: Record<string, string> };
  spec: PodSpec;
}

export type Deployment = KubeObject<{
  replicas?: number;
  revisionHistoryLimit?: number;
  strategy?: { type: string };
  selector: { matchLabels?: Labels };
  template: PodTemplate;
}>;

export type Claim = KubeObject<
  { accessModes?: string[]; storageClassName?: string; resources: { requests: { storage: string } } },
  { phase?: string }
>;

export interface PodAddition {
  volumes?: PodVolume[];
  volumeMounts?: VolumeMount[];
  envFrom?: EnvSource[];
}

export function addToContainer(
  container: PodContainer,
  { volumeMounts = [], envFrom = [] }: PodAddition,
): PodContainer {
  const result = { ...container };
  if (volumeMounts.length > 0) result.volumeMounts = [...(container.volumeMounts ?? []), ...volumeMounts];
  if (envFrom.length > 0) result.envFrom = [...(container.envFrom ?? []), ...envFrom];
  return result;
}

/** Changes every container of a pod, init containers too. */
export function mapContainers(spec: PodSpec, change: (container: PodContainer) => PodContainer): PodSpec {
  const result = { ...spec, containers: spec.containers.map(change) };
  if (spec.initContainers) result.initContainers = spec.initContainers.map(change);
  return result;
}

export function addVolumes(spec: PodSpec, volumes: PodVolume[] = []): PodSpec {
  return volumes.length > 0 ? { ...spec, volumes: [...(spec.volumes ?? []), ...volumes] } : spec;
}

export function addToPod(spec: PodSpec, addition: PodAddition): PodSpec {
  const changed = mapContainers(spec, (container) => addToContainer(container, addition));
  return addVolumes(changed, addition.volumes);
}

/** Keeps Kubernetes from expanding `$(NAME)` and `$$` in a word of `env`, `command` or `args`. */
export function shieldFromExpansion(text: string): string {
  return text.replaceAll('$', () => '$$');
}
