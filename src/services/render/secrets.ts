import { randomInt } from 'node:crypto';
import { type KubeObject, type ObjectMeta, TYPES } from '../../kube/object.js';

/** Values by key. They are bytes, because a Secret may hold binary data such as a key store. */
export type Data = Map<string, Buffer>;

export const LETTERS = 'abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ';
export const DIGITS = '0123456789';

export function toData(values: Record<string, string>): Data {
  return new Map(Object.entries(values).map(([key, value]) => [key, Buffer.from(value)]));
}

/** What a Secret or ConfigMap holds. */
export function dataOf(object: KubeObject): Data {
  const read = (field: string, encoding: BufferEncoding): [string, Buffer][] =>
    Object.entries((object[field] ?? {}) as Record<string, string | null>).map(([key, value]) => [
      key,
      Buffer.from(String(value ?? ''), encoding),
    ]);
  return object.kind === TYPES.secret.kind
    ? new Map([...read('data', 'base64'), ...read('stringData', 'utf8')])
    : new Map([...read('data', 'utf8'), ...read('binaryData', 'base64')]);
}

export function textsOf(data: Data): Record<string, string> {
  return Object.fromEntries([...data].map(([key, value]) => [key, value.toString()]));
}

export function secretOf(metadata: ObjectMeta, data: Data): KubeObject {
  const sorted = [...data].sort(([a], [b]) => (a < b ? -1 : 1));
  return {
    ...TYPES.secret,
    metadata,
    type: 'Opaque',
    data: Object.fromEntries(sorted.map(([key, value]) => [key, value.toString('base64')])),
  };
}

export function randomText(alphabet: string, length: number): string {
  return Array.from({ length }, () => alphabet[randomInt(alphabet.length)]).join('');
}

/** Uses only letters and digits, so that the password needs no escaping in a URL or a configuration file. */
export function newPassword(): string {
  return randomText(LETTERS + DIGITS, 32);
}
