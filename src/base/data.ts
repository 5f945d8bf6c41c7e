/** Plain data, as JSON and YAML hold it, and paths into it. */

export type DataPath = readonly (string | number)[];

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

/** Returns undefined if the text is not JSON. The parser's error is dropped, since it could quote secret text. */
export function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Sets a key that came from a file, where plain assignment would treat `__proto__` as special. */
export function setOwn(record: object, key: string | number, value: unknown): void {
  Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

/** In a list, a string picks the item of that `name` or `id`, or the item that is that string. */
export function indexIn(list: readonly unknown[], step: string | number): number {
  if (typeof step === 'number') return step < list.length ? step : -1;
  return list.findIndex((item) => {
    const identity = isRecord(item) ? (item.name ?? item.id ?? item.Name) : item;
    return typeof identity === 'number' ? String(identity) === step : identity === step;
  });
}

export function childOf(value: unknown, step: string | number): unknown {
  if (isList(value)) return value[indexIn(value, step)];
  return isRecord(value) && Object.hasOwn(value, step) ? value[step] : undefined;
}

export function valueAt(value: unknown, path: DataPath): unknown {
  return path.reduce(childOf, value);
}

/** The list at that path, or an empty one if anything else is there. */
export function listAt(value: unknown, ...path: DataPath): unknown[] {
  const list = valueAt(value, path);
  return isList(list) ? list : [];
}

export function unlessEmpty<T>(items: T[] | undefined): T[] | undefined {
  return items?.length ? items : undefined;
}

/** Such as `components[0].container.image`. */
export function formatPath(path: DataPath): string {
  return path.map((step, index) => (typeof step === 'number' ? `[${step}]` : index ? `.${step}` : step)).join('');
}
