/** JSON for data from manifests, where an integer that a `number` would round is a `bigint`. */
import { isList, isRecord } from './data.js';

type Replacer = (key: string, value: unknown) => unknown;

/** Like `JSON.stringify`, but writes a `bigint` with all its digits. */
export function stringifyJson(data: unknown, replacer?: Replacer, indent?: string | number): string {
  let mark: string | undefined;
  const text = JSON.stringify(
    data,
    (key, given: unknown) => {
      const value = replacer ? replacer(key, given) : given;
      return typeof value === 'bigint' ? `${(mark ??= crypto.randomUUID())}${value}` : value;
    },
    indent,
  );
  // Node 20 has no `JSON.rawJSON`.
  return mark ? text.replace(new RegExp(`"${mark}(-?\\d+)"`, 'g'), '$1') : text;
}

/** A deep copy without the fields that are undefined. */
export function withoutUndefined<T>(data: T): T {
  if (isList(data)) return data.map(withoutUndefined) as T;
  if (!isRecord(data)) return data;
  const defined = Object.entries(data).filter(([, value]) => value !== undefined);
  return Object.fromEntries(defined.map(([key, value]) => [key, withoutUndefined(value)])) as T;
}
