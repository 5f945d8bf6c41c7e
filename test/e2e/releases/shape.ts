// Programs branch on the values of these fields, so the values are part of the shape.
const ENUMERATED = /\.(kind|apiVersion|state|status|action|severity|stream|groupKind|method|type|protocol|exposure)$/;

/** One line for each field of a JSON value, such as `.items[].spec.port: number`. The items of a list are merged. */
export function shapeOf(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return [`${path}: list`, ...value.flatMap((item) => shapeOf(item, `${path}[]`))];
  if (value === null) return [`${path}: null`];
  if (typeof value !== 'object') {
    return [`${path}: ${typeof value === 'string' && ENUMERATED.test(path) ? JSON.stringify(value) : typeof value}`];
  }
  return [`${path}: object`, ...Object.entries(value).flatMap(([key, field]) => shapeOf(field, `${path}.${key}`))];
}

/** The lines of the earlier shape that the later one lacks. Additions do not count. */
export function lostFields(earlier: string[], later: string[]) {
  const kept = new Set(later);
  return [...new Set(earlier)].filter((line) => !kept.has(line));
}
