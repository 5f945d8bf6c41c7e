/** Finds the kinds that operators add. It uses discovery and OpenAPI, so it needs no permission to read CRDs. */
import { isRecord, valueAt } from '../base/data.js';
import { ConnectionError } from '../base/errors.js';
import { apiGroupOf, isSameKind, type KubeObject, type Labels, type ObjectType } from '../kube/object.js';
import type { Cluster } from '../cluster/cluster.js';
import type { Resource } from '../cluster/discovery.js';
import { hasStatus } from '../cluster/errors.js';
import type { Platform } from '../platform/platform.js';
import type { Schema } from './render/schema.js';
import { openCluster, openPlatform } from '../load/connect.js';
import type { Context } from '../base/context.js';

/** The groups of Kubernetes, OpenShift, OLM and the binding operator themselves. */
const OWN_GROUPS = /^[^.]*$|(^|\.)(k8s\.io|openshift\.io|operators\.coreos\.com|servicebinding\.io)$/;
const DEFINITIONS = '/apis/apiextensions.k8s.io/v1/customresourcedefinitions';

const clusters = new WeakMap<Platform, Promise<Cluster>>();

export function clusterOf(context: Context, platform: Platform): Promise<Cluster> {
  const cluster = clusters.get(platform) ?? openCluster(context, platform.namespace);
  clusters.set(platform, cluster);
  return cluster;
}

/** Opens another namespace of the same cluster. */
export async function platformIn(context: Context, platform: Platform, namespace?: string): Promise<Platform> {
  if (!namespace || namespace === platform.namespace) return platform;
  if (!platform.can.useKubernetesApi)
    return openPlatform({ ...context, platform: platform.name }, { project: namespace });
  const [{ Cluster }, { openKubernetes }, cluster] = await Promise.all([
    import('../cluster/cluster.js'),
    import('../platform/kubernetes/open.js'),
    clusterOf(context, platform),
  ]);
  const other = openKubernetes(new Cluster(cluster.api, namespace));
  clusters.set(other, Promise.resolve(cluster));
  return other;
}

async function unlessForbiddenOrMissing<T>(request: Promise<T>): Promise<T | undefined> {
  try {
    return await request;
  } catch (error) {
    if (hasStatus(error, 403, 404, 405)) return undefined;
    throw error;
  }
}

export async function listIfAllowed<T extends KubeObject>(
  platform: Platform,
  type: ObjectType,
  labels?: Labels,
): Promise<T[]> {
  return (await unlessForbiddenOrMissing(platform.list<T>(type, labels))) ?? [];
}

export function isCustomType(type: ObjectType): boolean {
  return apiGroupOf(type).includes('.');
}

export function isServiceKind(type: ObjectType): boolean {
  return !OWN_GROUPS.test(apiGroupOf(type));
}

/** Lists each kind once, in the most preferred API version that serves it. */
export async function customKinds(context: Context, platform: Platform): Promise<Resource[]> {
  if (!platform.can.useKubernetesApi) return [];
  const { api, discovery } = await clusterOf(context, platform);
  const { groups } = await api.json<{ groups: { name: string; versions: { groupVersion: string }[] }[] }>('/apis');
  const versions = groups.filter(({ name }) => !OWN_GROUPS.test(name)).flatMap((group) => group.versions);
  const answers = versions.map(({ groupVersion }) =>
    discovery.resources(groupVersion).catch((error: unknown) => {
      // An aggregated API that is down must not hide the others.
      if (error instanceof ConnectionError) return [];
      throw error;
    }),
  );
  const kinds = (await Promise.all(answers)).flat();
  return kinds.filter((kind) => kinds.find((other) => isSameKind(kind, other)) === kind);
}

/** Returns the kind's CRD, or undefined if the user has no permission to read it. */
export async function definitionOf(
  context: Context,
  platform: Platform,
  type: ObjectType,
): Promise<KubeObject | undefined> {
  const cluster = await clusterOf(context, platform);
  const resource = await cluster.discovery.find(type);
  const name = `${resource?.plural}.${apiGroupOf(type)}`;
  return resource && unlessForbiddenOrMissing(cluster.api.json<KubeObject>(`${DEFINITIONS}/${name}`));
}

/** The schema of the whole object. */
export async function schemaOf(context: Context, platform: Platform, type: ObjectType): Promise<Schema | undefined> {
  const { api } = await clusterOf(context, platform);
  const document = await unlessForbiddenOrMissing(api.json<unknown>(`/openapi/v3/apis/${type.apiVersion}`));
  const schemas = valueAt(document, ['components', 'schemas']);
  return Object.values(isRecord(schemas) ? schemas : {}).find((schema) => {
    const [group, version, kind] = ['group', 'version', 'kind'].map((field) =>
      valueAt(schema, ['x-kubernetes-group-version-kind', 0, field]),
    );
    return kind === type.kind && [group, version].join('/') === type.apiVersion;
  }) as Schema | undefined;
}
