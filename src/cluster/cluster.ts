import { UserError } from '../base/errors.js';
import type { KubeObject, Labels, ObjectRef, ObjectType } from '../kube/object.js';
import type { Api, Query } from './api.js';
import { Discovery, resourcePath } from './discovery.js';
import { hasStatus } from './errors.js';
import { watchObjects, type ObjectList } from './watch.js';
import { hidingValuesOf } from '../kube/secret-values.js';

export interface ObjectSelection {
  /** Exact labels, or a selector such as `tier!=web,app`. */
  labels?: Labels | string;
  /** Exact fields, such as `metadata.name`. */
  fields?: Record<string, string>;
  /** Defaults to the cluster's current namespace. */
  namespace?: string;
  allNamespaces?: boolean;
}

export const FIELD_MANAGER = 'odo';
const DELETION_LIMIT_MS = 180_000;

function selectorOf(pairs: Record<string, string> | string = {}): string | undefined {
  if (typeof pairs === 'string') return pairs;
  const terms = Object.entries(pairs).map(([key, value]) => `${key}=${value.replace(/[\\,=]/g, '\\$&')}`);
  return terms.join(',') || undefined;
}

function queryOf({ labels, fields }: ObjectSelection): Query {
  return { labelSelector: selectorOf(labels), fieldSelector: selectorOf(fields) };
}

function typed<T extends KubeObject>({ apiVersion, kind }: ObjectType, items: T[]): T[] {
  return items.map((item) => ({ ...item, apiVersion, kind }));
}

/** Reads and writes a cluster's objects as plain JSON. Use `api` for any other request. */
export class Cluster {
  readonly discovery: Discovery;

  constructor(
    readonly api: Api,
    readonly namespace: string,
  ) {
    this.discovery = new Discovery(api);
  }

  async serves(type: ObjectType): Promise<boolean> {
    return (await this.discovery.find(type)) !== undefined;
  }

  /** The object's path, to which a subresource can be added. */
  async pathOf(ref: ObjectRef): Promise<string> {
    return resourcePath(await this.discovery.require(ref), ref.namespace ?? this.namespace, ref.name ?? '');
  }

  async get<T extends KubeObject = KubeObject>(ref: ObjectRef): Promise<T | undefined> {
    if (!(await this.serves(ref))) return undefined;
    try {
      return await this.api.json<T>(await this.pathOf(ref));
    } catch (error) {
      if (hasStatus(error, 404)) return undefined;
      throw error;
    }
  }

  /** Returns an empty list if the cluster does not serve the type. */
  async list<T extends KubeObject = KubeObject>(type: ObjectType, selection: ObjectSelection = {}): Promise<T[]> {
    if (!(await this.serves(type))) return [];
    try {
      const path = await this.collectionPath(type, selection);
      const { items } = await this.api.json<ObjectList<T>>(path, { query: queryOf(selection) });
      return typed(type, items ?? []);
    } catch (error) {
      if (hasStatus(error, 404)) return [];
      throw error;
    }
  }

  /** Yields all matching objects, initially and after every change. Throws when the signal is aborted. */
  async *watch<T extends KubeObject = KubeObject>(
    type: ObjectType,
    selection: ObjectSelection,
    signal: AbortSignal,
  ): AsyncGenerator<T[]> {
    const path = await this.collectionPath(type, selection);
    for await (const objects of watchObjects<T>(this.api, path, queryOf(selection), signal)) yield typed(type, objects);
  }

  async create<T extends KubeObject = KubeObject>(object: KubeObject, options: { dryRun?: boolean } = {}): Promise<T> {
    return this.api
      .json<T>(await this.collectionPath(object, object.metadata), {
        method: 'POST',
        query: { fieldManager: FIELD_MANAGER, dryRun: options.dryRun ? 'All' : undefined },
        body: object,
      })
      .catch(hidingValuesOf(object));
  }

  /** A forced server-side apply. */
  async apply<T extends KubeObject = KubeObject>(object: KubeObject, options: { dryRun?: boolean } = {}): Promise<T> {
    const { apiVersion, kind, metadata } = object;
    return this.api
      .json<T>(await this.pathOf({ apiVersion, kind, ...metadata }), {
        method: 'PATCH',
        query: { fieldManager: FIELD_MANAGER, force: true, dryRun: options.dryRun ? 'All' : undefined },
        contentType: 'application/apply-patch+yaml',
        body: object,
      })
      .catch(hidingValuesOf(object));
  }

  /** A JSON merge patch; a list of operations is sent as a JSON Patch. */
  async patch<T extends KubeObject = KubeObject>(ref: ObjectRef, patch: object): Promise<T> {
    return this.api.json<T>(await this.pathOf(ref), {
      method: 'PATCH',
      query: { fieldManager: FIELD_MANAGER },
      contentType: Array.isArray(patch) ? 'application/json-patch+json' : 'application/merge-patch+json',
      body: patch,
    });
  }

  /** Returns false if the object did not exist. With `wait`, returns only after it and its dependents are deleted. */
  async delete(ref: ObjectRef, { wait, signal }: { wait?: boolean; signal?: AbortSignal } = {}): Promise<boolean> {
    if (!(await this.serves(ref))) return false;
    let answer: Partial<KubeObject>;
    try {
      answer = await this.api.json(await this.pathOf(ref), {
        method: 'DELETE',
        query: { propagationPolicy: wait ? 'Foreground' : 'Background' },
      });
    } catch (error) {
      if (hasStatus(error, 404)) return false;
      throw error;
    }
    if (wait && answer.metadata?.uid) await this.awaitDeletion(ref, answer.metadata.uid, signal);
    return true;
  }

  /** @param uid distinguishes the object from a new one with the same name */
  async awaitDeletion(ref: ObjectRef, uid: string | undefined, signal?: AbortSignal): Promise<void> {
    const deadline = AbortSignal.timeout(DELETION_LIMIT_MS);
    const selection = { namespace: ref.namespace, fields: { 'metadata.name': ref.name } };
    try {
      for await (const objects of this.watch(ref, selection, signal ? AbortSignal.any([signal, deadline]) : deadline)) {
        if (!objects.some(({ metadata }) => metadata.uid === uid)) return;
      }
    } catch (error) {
      if (!deadline.aborted) throw error;
      throw new UserError(`${ref.kind} "${ref.name}" is still being deleted after ${DELETION_LIMIT_MS / 1000} s.`, {
        hint: 'A finalizer may be blocking the deletion: check its `metadata.finalizers`.',
      });
    }
  }

  private async collectionPath(
    type: ObjectType,
    scope: Pick<ObjectSelection, 'namespace' | 'allNamespaces'>,
  ): Promise<string> {
    const namespace = scope.allNamespaces ? undefined : (scope.namespace ?? this.namespace);
    return resourcePath(await this.discovery.require(type), namespace);
  }
}
