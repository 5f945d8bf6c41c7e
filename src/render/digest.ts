import { isRecord } from '../base/data.js';
import { shortHash } from '../base/names.js';

function withSortedKeys(_key: string, value: unknown): unknown {
  return isRecord(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}

/** The same for the same data, in whatever order its keys were written or came back from the server. */
export function digestOf(data: object): string {
  return shortHash(JSON.stringify(data, withSortedKeys), 16);
}
