import type { Devfile } from '../devfile/model.js';
import type { KubeObject } from '../kube/object.js';
import { ODO_API_VERSION } from '../base/api-version.js';

export type DocumentMetadata = { name?: string; namespace?: string; creationTimestamp?: null };

export interface Envelope<M = DocumentMetadata> {
  kind: string;
  apiVersion: string;
  metadata: M;
}

/** odo 2 printed Go's zero time in most documents, but not in all. */
export const NO_TIMESTAMP = { creationTimestamp: null };

export function envelope<M extends object>(kind: string, metadata: M): Envelope<M> {
  return { kind, apiVersion: ODO_API_VERSION, metadata };
}

export type NamedEnvelope = Envelope<DocumentMetadata & { name: string }>;

export function named(kind: string, name: string, namespace?: string): NamedEnvelope {
  return envelope(kind, { name, namespace, ...NO_TIMESTAMP });
}

/** odo's `List`. Most hold `items`; a few name their fields otherwise. */
export function list<Body extends object>(body: Body, metadata: DocumentMetadata = {}): Envelope & Body {
  return { ...envelope('List', metadata), ...body };
}

/** A Kubernetes `List`, which `kubectl apply` accepts. */
export function objectList(items: KubeObject[]): object {
  return { apiVersion: 'v1', kind: 'List', items };
}

/** A devfile or Kubernetes object is printed as it is: its own specification defines its shape. */
export function verbatim<T extends KubeObject | Devfile>(value: T): T {
  return value;
}

/** The result of a command that only acts. */
export function success(message: string, details?: { name: string; kind: string }): object {
  return { kind: 'Status', apiVersion: 'v1', metadata: {}, status: 'Success', message, details };
}
