import type {
  V1ConfigMapVolumeSource,
  V1Container,
  V1EnvFromSource,
  V1EnvVar,
  V1PodSpec,
  V1PodTemplateSpec,
  V1Volume,
  V1VolumeMount,
} from '@kubernetes/client-node';
import type { Refined, Wire } from './object.js';

export type VolumeMount = Wire<V1VolumeMount>;
export type PodEnvVar = Wire<V1EnvVar>;
export type EnvSource = Wire<V1EnvFromSource>;
export type PodVolume = Wire<V1Volume>;
/** A Secret or ConfigMap, and the keys of it that become files. */
export type DataSource = Wire<V1ConfigMapVolumeSource>;
export type PodContainer = Refined<V1Container, { image: string }>;
export type PodSpec = Refined<V1PodSpec, { containers: PodContainer[]; initContainers?: PodContainer[] }>;
export type PodTemplate = Refined<V1PodTemplateSpec, { spec: PodSpec }>;

export interface PodAddition {
  volumes?: PodVolume[];
  volumeMounts?: VolumeMount[];
  envFrom?: EnvSource[];
}

export function allContainers(spec: PodSpec): PodContainer[] {
  return [...(spec.initContainers ?? []), ...spec.containers];
}

/** The UID that the container or its pod states. Without one, the image decides. */
export function statedUserOf({ securityContext }: PodContainer, spec: PodSpec): number | undefined {
  return securityContext?.runAsUser ?? spec.securityContext?.runAsUser;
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
