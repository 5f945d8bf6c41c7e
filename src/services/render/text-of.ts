import { stringifyJson } from '../../base/json.js';
/** Converts a JSON value to the text of an environment variable or a file. */
export function valueText(value: unknown): string {
  return typeof value === 'string' ? value : (stringifyJson(value) ?? '');
}
