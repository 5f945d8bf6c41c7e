import { UserError } from '../../base/errors.js';
import type { DataSource } from '../../kube/pod-spec.js';
import type { Store } from './store.js';

/** The pod needs an object that has not been applied yet. */
export class MissingReference extends UserError {}

export type DataKind = 'Secret' | 'ConfigMap';

export function readData(store: Store, kind: DataKind, { name = '', optional }: DataSource): Map<string, Buffer> {
  const object = store.get(kind, name);
  if (!object && !optional) throw new MissingReference(`The pod needs ${kind} "${name}", which does not exist.`);
  const decode = (values: unknown, encoding: BufferEncoding): [string, Buffer][] =>
    Object.entries(values ?? {}).map(([key, value]) => [key, Buffer.from(String(value), encoding)]);
  return new Map([
    ...decode(object?.data, kind === 'Secret' ? 'base64' : 'utf8'),
    ...decode(object?.binaryData, 'base64'),
  ]);
}

export function readKey(store: Store, kind: DataKind, reference: DataSource, key: string): Buffer | undefined {
  const value = readData(store, kind, reference).get(key);
  if (value || reference.optional) return value;
  throw new MissingReference(`The pod needs the key "${key}", which ${kind} "${reference.name}" does not have.`);
}
