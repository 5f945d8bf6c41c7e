/** Plain JSON data, as binding rules and templates walk it. */

export function isMap(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !Buffer.isBuffer(value);
}

/** Only what the data itself holds: never `constructor` or an array's `length`. */
export function fieldOf(value: unknown, key: string | number): unknown {
  if (Array.isArray(value)) return /^-?\d+$/.test(String(key)) ? (value as unknown[]).at(Number(key)) : undefined;
  return isMap(value) && Object.hasOwn(value, key) ? value[key] : undefined;
}

export function textOf(value: unknown): string {
  if (typeof value === 'string') return value;
  return Buffer.isBuffer(value) ? value.toString() : (JSON.stringify(value) ?? '');
}
