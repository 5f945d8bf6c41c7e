/** A program reads its Secrets and ConfigMaps when it starts, so a change to their data must replace its pod. */
import { isRecord } from '../base/data.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import { allContainers, type EnvSource, type PodSpec, type PodTemplate } from '../kube/pod-spec.js';
import { podTemplateOf } from '../kube/pod-template.js';
import { digestOf } from './digest.js';
import { withMetadata } from './labels.js';

/** On a workload: a hash of that data when odo first saw it. */
const FIRST_CONFIG_ANNOTATION = 'odo.dev/first-config';
/** On its pod: the current hash, if that differs. So a pod that an earlier odo made stays until its data changes. */
const CONFIG_ANNOTATION = 'odo.dev/config';

const ROLLING_KINDS = ['Deployment', 'StatefulSet', 'DaemonSet', 'DeploymentConfig'];

export interface ConfigData {
  /** The devfile's manifests. */
  own: readonly KubeObject[];
  /** The same objects as the platform has them before this push. */
  before: readonly KubeObject[];
  /** Objects that are not the devfile's. Without this list they do not count. */
  others?: readonly KubeObject[];
}

export interface DataUse {
  kind: string;
  name: string;
  /** A mounted folder, whose files the platform updates in a running pod. */
  isRefreshed?: boolean;
}

function use(secret: string | undefined, configMap: string | undefined, isRefreshed?: boolean): DataUse[] {
  const name = secret ?? configMap;
  return name ? [{ kind: secret ? TYPES.secret.kind : TYPES.configMap.kind, name, isRefreshed }] : [];
}

export function envSourceUses(sources: readonly EnvSource[] | undefined): DataUse[] {
  return listOf(sources).flatMap(({ secretRef, configMapRef }) => use(secretRef?.name, configMapRef?.name));
}

/** A manifest is not validated yet. The platform reports what is malformed. */
function listOf<T>(items: readonly T[] | undefined): T[] {
  return Array.isArray(items) ? (items as T[]).filter(isRecord) : [];
}

function usesOf(spec: PodSpec): DataUse[] {
  const containers = allContainers({
    containers: listOf(spec.containers),
    initContainers: listOf(spec.initContainers),
  });
  const mounts = containers.flatMap(({ volumeMounts }) => listOf(volumeMounts));
  const variables = containers.flatMap(({ env }) => listOf(env));
  return [
    ...containers.flatMap(({ envFrom }) => envSourceUses(envFrom)),
    ...variables.flatMap(({ valueFrom }) => use(valueFrom?.secretKeyRef?.name, valueFrom?.configMapKeyRef?.name)),
    ...listOf(spec.volumes).flatMap(({ name, secret, configMap, projected }) => {
      const isRefreshed = !mounts.some((mount) => mount.name === name && mount.subPath);
      return [
        ...use(secret?.secretName, configMap?.name, isRefreshed),
        ...listOf(projected?.sources).flatMap((source) =>
          use(source.secret?.name, source.configMap?.name, isRefreshed),
        ),
      ];
    }),
  ];
}

/** Moves a Secret's `stringData` into `data`. Otherwise a server-side apply never removes a key that has left it. */
export function withEncodedData(object: KubeObject): KubeObject {
  const { stringData, ...rest } = object;
  if (object.kind !== TYPES.secret.kind || object.apiVersion !== 'v1' || !isRecord(stringData)) return object;
  const entries = Object.entries(stringData);
  if (!entries.every((entry): entry is [string, string] => typeof entry[1] === 'string')) return object;
  const encoded = entries.map(([key, value]) => [key, Buffer.from(value).toString('base64')] as const);
  return { ...rest, data: { ...(object.data as object), ...Object.fromEntries(encoded) } };
}

function contentOf(object: KubeObject): object {
  const { data, binaryData } = withEncodedData(object);
  return { ...(data as object), ...(binaryData as object) };
}

function find(objects: readonly KubeObject[], { kind, name }: DataUse): KubeObject | undefined {
  return objects.find((object) => object.kind === kind && object.metadata.name === name);
}

/** The pod, and the annotations of its workload. `live` is that workload, if it exists. */
export function withConfigVersion(
  pod: PodTemplate,
  live: KubeObject | undefined,
  { own, before, others }: ConfigData,
): { pod: PodTemplate; annotations?: Record<string, string> } {
  // Someone else's files may rotate often, as certificates do, and reach the pod by themselves.
  const uses = usesOf(pod.spec).filter((each) => find(own, each) ?? (others && !each.isRefreshed));
  if (uses.length === 0) return { pod };
  const digestWith = (manifests: readonly KubeObject[]): string =>
    digestOf(
      uses.map((each) => {
        const isOwn = !!find(own, each);
        const object = find(isOwn ? manifests : (others ?? []), each);
        // The UID keeps a reader of the annotation from guessing someone else's Secret.
        return object && [contentOf(object), isOwn || object.metadata.uid];
      }),
    );
  const current = digestWith(own);
  const first = live ? (live.metadata.annotations?.[FIRST_CONFIG_ANNOTATION] ?? digestWith(before)) : current;
  const metadata = { ...pod.metadata, annotations: { ...pod.metadata?.annotations, [CONFIG_ANNOTATION]: current } };
  return { pod: current === first ? pod : { ...pod, metadata }, annotations: { [FIRST_CONFIG_ANNOTATION]: first } };
}

/** The same for each workload among the devfile's manifests. */
export function withConfigVersions(
  own: readonly KubeObject[],
  liveOf: (object: KubeObject) => KubeObject | undefined,
): KubeObject[] {
  const before = own.flatMap((object) => liveOf(object) ?? []);
  return own.map((object) => {
    const template = ROLLING_KINDS.includes(object.kind) ? podTemplateOf(object) : undefined;
    if (!template) return object;
    const { pod, annotations } = withConfigVersion(template, liveOf(object), { own, before });
    return withMetadata({ ...object, spec: { ...(object.spec as object), template: pod } }, { annotations });
  });
}
