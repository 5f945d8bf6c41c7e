/** Every service source describes its parameters with a JSON schema, which validates and types `-p key.path=value`. */
import { childOf, isRecord, tryParseJson, valueAt } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';

export interface Schema {
  type?: string;
  title?: string;
  description?: string;
  format?: string;
  default?: unknown;
  enum?: unknown[];
  pattern?: string;
  required?: string[];
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  items?: Schema;
  'x-kubernetes-preserve-unknown-fields'?: boolean;
}

export interface Parameter {
  /** A dotted path, in which `[0]` stands for any item of a list. */
  path: string;
  schema: Schema;
  /** Whether the parent object requires this parameter. */
  required: boolean;
}

type Key = string | number;

/** A dot that belongs to a key, as in a label, is written `\.`. */
export function keysOf(path: string): Key[] {
  if (!/^(\\.|[^.[\]\\])+(\.(\\.|[^.[\]\\])+|\[\d+\])*$/.test(path)) {
    throw new UserError(`"${path}" is not a valid parameter name.`, {
      hint: 'Write it as size, tls.enabled or users[0].name.',
    });
  }
  const parts = [...path.matchAll(/\[(\d+)\]|(?:\\.|[^.[\]\\])+/g)];
  return parts.map(([part, position]) => (position ? Number(position) : part.replace(/\\(.)/g, '$1')));
}

function schemaAt(root: Schema | undefined, path: string): Schema | undefined {
  let schema = root;
  for (const key of keysOf(path)) {
    if (!schema?.type && !schema?.properties) return undefined;
    const { type, items, properties, additionalProperties }: Schema = schema;
    const child = typeof key === 'number' ? items : (childOf(properties, key) as Schema | undefined);
    const open =
      additionalProperties || schema['x-kubernetes-preserve-unknown-fields'] || (type === 'object' && !properties);
    if (!child && (!open || typeof key === 'number')) {
      const known = Object.keys(properties ?? {});
      const listing = known.length > 0 ? `The available fields are: ${known.join(', ')}.` : undefined;
      throw new UserError(`There is no parameter "${path}".`, {
        hint: type === 'array' ? 'Name an item of the list, as in [0].' : (didYouMean(String(key), known) ?? listing),
      });
    }
    schema = child ?? (typeof additionalProperties === 'object' ? additionalProperties : undefined);
  }
  return schema;
}

/** Converts the text to the schema's type. Returns undefined if the text is not a valid value of that type. */
function convert(schema: Schema | undefined, text: string): unknown {
  const json = tryParseJson(text);
  switch (schema?.type) {
    case 'string':
      return text;
    case 'integer':
      return Number.isSafeInteger(json) ? json : undefined;
    case 'number':
      return Number.isFinite(json) ? json : undefined;
    case 'boolean':
      return /^(true|false)$/i.test(text) ? text.toLowerCase() === 'true' : undefined;
    case 'object':
      return isRecord(json) ? json : undefined;
    case 'array': {
      if (Array.isArray(json)) return json;
      const items = text.split(',').map((item) => convert(schema.items, item));
      return items.includes(undefined) ? undefined : items;
    }
    default:
      // 3.10 is more likely a version than a number.
      return typeof json === 'boolean' || (Number.isSafeInteger(json) && String(json) === text) ? json : text;
  }
}

const EXPECTED: Record<string, string> = {
  integer: 'a whole number',
  number: 'a number',
  boolean: 'true or false',
  object: 'a JSON object, or its fields one by one',
  array: 'a JSON list, or comma-separated values',
};

function matches(pattern: string, text: string): boolean {
  try {
    return new RegExp(pattern).test(text);
  } catch {
    // The pattern is in the server's regex dialect, which JavaScript may reject. The server validates the value anyway.
    return true;
  }
}

/**
 * Returns a validation message, or undefined for a valid value. The message omits the value, which may be a password.
 */
export function validateParameter(schema: Schema | undefined, text: string): string | undefined {
  const value = convert(schema, text);
  if (value === undefined) return `must be ${EXPECTED[schema?.type ?? '']}`;
  if (schema?.enum && !schema.enum.includes(value)) return `must be one of ${schema.enum.join(', ')}`;
  if (schema?.pattern && !matches(schema.pattern, text)) return `must match ${schema.pattern}`;
  return undefined;
}

function typedValue(root: Schema | undefined, path: string, text: string): unknown {
  const schema = schemaAt(root, path);
  const complaint = validateParameter(schema, text);
  if (complaint) throw new UserError(`Parameter "${path}" ${complaint}.`, { hint: schema?.description });
  return convert(schema, text);
}

/** A copy with the value at that path; `undefined` removes it. */
export function withValue(current: unknown, [key, ...rest]: Key[], value: unknown): unknown {
  if (key === undefined) return value;
  const inner = withValue(childOf(current, key), rest, value);
  if (typeof key === 'string') {
    const entries = Object.entries({ ...(isRecord(current) && current), [key]: inner });
    return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
  }
  const list = Array.isArray(current) ? [...(current as unknown[])] : [];
  if (key > list.length) throw new UserError(`List item [${key}] cannot be set before item [${list.length}].`);
  list[key] = inner;
  return list;
}

export function withParameters(base: unknown, schema: Schema | undefined, given: Record<string, string>): unknown {
  return Object.entries(given).reduce(
    (result, [path, text]) => withValue(result, keysOf(path), typedValue(schema, path, text)),
    base,
  );
}

/** Lists the parameters depth first, with the required ones first at each level. */
export function parametersOf(schema: Schema | undefined, prefix = ''): Parameter[] {
  const own = Object.entries(schema?.properties ?? {}).map(([key, inner]) => ({
    path: prefix + key.replaceAll('.', '\\.'),
    schema: inner,
    required: schema?.required?.includes(key) ?? false,
  }));
  own.sort((a, b) => Number(b.required) - Number(a.required));
  return own.flatMap((parameter) => [
    parameter,
    ...parametersOf(parameter.schema, `${parameter.path}.`),
    ...parametersOf(parameter.schema.items, `${parameter.path}[0].`),
  ]);
}

/** The required parameters that have neither a value nor a default. */
export function missingParameters(schema: Schema | undefined, value: unknown): string[] {
  return parametersOf(schema)
    .filter(({ path, schema, required }) => {
      const keys = keysOf(path);
      return (
        required &&
        schema.default === undefined &&
        valueAt(value, keys.slice(0, -1)) &&
        valueAt(value, keys) === undefined
      );
    })
    .map(({ path }) => path);
}
