import { isRecord } from '../base/data.js';
import { shortHash } from '../base/names.js';
import { stringifyJson } from '../base/json.js';

function withSortedKeys(_key: string, value: unknown): unknown {
  return isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

/** A hash of the data that does not depend on the order of its keys. */
export function digestOf(data: object): string {
  return shortHash(stringifyJson(data, withSortedKeys), 16);
}
