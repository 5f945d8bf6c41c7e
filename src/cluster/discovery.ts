import { UserError } from '../base/errors.js';
import type { ObjectType } from '../kube/object.js';
import type { Api } from './api.js';
import { hasStatus } from './errors.js';

export interface Resource extends ObjectType {
  plural: string;
  namespaced: boolean;
}

interface ListedResource {
  name: string;
  kind: string;
  namespaced: boolean;
  verbs?: string[] | null;
}

/** The kinds that every supported cluster serves. They need no discovery request. */
const BUILT_IN: Record<string, string[]> = {
  v1: ['ConfigMap', 'Event', 'Namespace', 'PersistentVolumeClaim', 'Pod', 'Secret', 'Service', 'ServiceAccount'],
  'apps/v1': ['DaemonSet', 'Deployment', 'ReplicaSet', 'StatefulSet'],
  'batch/v1': ['CronJob', 'Job'],
  'networking.k8s.io/v1': ['Ingress', 'IngressClass'],
  'storage.k8s.io/v1': ['StorageClass'],
};
const CLUSTER_WIDE = ['Namespace', 'IngressClass', 'StorageClass'];

// Long enough that a push makes each discovery request once, and short enough that a watch notices a new operator.
const CACHE_TTL_MS = 30_000;

function builtIn({ apiVersion, kind }: ObjectType): Resource | undefined {
  if (!Object.hasOwn(BUILT_IN, apiVersion) || !BUILT_IN[apiVersion]?.includes(kind)) return undefined;
  const plural = kind.toLowerCase() + (kind.endsWith('s') ? 'es' : 's');
  return { apiVersion, kind, plural, namespaced: !CLUSTER_WIDE.includes(kind) };
}

/**
 * Several resources may share a kind. The one with the most verbs stores the objects: OpenShift lists
 * `processedtemplates`, which only takes `create`, before `templates`.
 */
function onePerKind(listed: ListedResource[]): ListedResource[] {
  const best = new Map<string, ListedResource>();
  for (const resource of listed.filter(({ name }) => !name.includes('/'))) {
    const rival = best.get(resource.kind);
    if (!rival || (resource.verbs?.length ?? 0) > (rival.verbs?.length ?? 0)) best.set(resource.kind, resource);
  }
  return [...best.values()];
}

function pathSegment(name: string): string {
  if (name && !/^\.\.?$/.test(name)) return encodeURIComponent(name);
  throw new UserError(`"${name ?? ''}" is not a valid name for a Kubernetes resource.`);
}

function versionPath(apiVersion: string): string {
  return `/${apiVersion.includes('/') ? 'apis' : 'api'}/${apiVersion.split('/').map(pathSegment).join('/')}`;
}

/** Without a namespace, the path covers all namespaces. */
export function resourcePath(resource: Resource, namespace?: string, name?: string): string {
  const scope = resource.namespaced && namespace !== undefined ? `/namespaces/${pathSegment(namespace)}` : '';
  const collection = `${versionPath(resource.apiVersion)}${scope}/${resource.plural}`;
  return name === undefined ? collection : `${collection}/${pathSegment(name)}`;
}

/** Finds out which kinds a server has. It queries one API version at a time, and only when needed. */
export class Discovery {
  private readonly answers = new Map<string, { resources: Promise<Resource[]>; askedAt: number }>();

  constructor(private readonly api: Api) {}

  /** Returns undefined if the type is not served, or if discovery is forbidden. */
  async find(type: ObjectType): Promise<Resource | undefined> {
    return builtIn(type) ?? (await this.resources(type.apiVersion)).find(({ kind }) => kind === type.kind);
  }

  async require(type: ObjectType): Promise<Resource> {
    const known = await this.find(type);
    if (known) return known;
    // Its CRD may have been applied just now, so bypass the cache.
    this.forget(type);
    const resource = await this.find(type);
    if (resource) return resource;
    throw new UserError(`The cluster at ${this.api.server} has no kind ${type.kind} in ${type.apiVersion}.`, {
      hint: 'Check the `kind` and `apiVersion`, or install the operator that defines it.',
    });
  }

  forget({ apiVersion }: ObjectType): void {
    this.answers.delete(apiVersion);
  }

  resources(apiVersion: string): Promise<Resource[]> {
    const earlier = this.answers.get(apiVersion);
    if (earlier && Date.now() - earlier.askedAt < CACHE_TTL_MS) return earlier.resources;
    const resources = this.ask(apiVersion);
    this.answers.set(apiVersion, { resources, askedAt: Date.now() });
    resources.catch(() => this.answers.delete(apiVersion));
    return resources;
  }

  private async ask(apiVersion: string): Promise<Resource[]> {
    try {
      const { resources } = await this.api.json<{ resources?: ListedResource[] | null }>(versionPath(apiVersion));
      return onePerKind(resources ?? []).map(({ name, kind, namespaced }) => ({
        apiVersion,
        kind,
        plural: name,
        namespaced,
      }));
    } catch (error) {
      if (hasStatus(error, 403, 404)) return [];
      throw error;
    }
  }
}
