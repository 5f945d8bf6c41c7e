import { UserError } from '../base/errors.js';
import type { YamlFile, YamlPath } from '../base/yaml.js';

/** A list's shape is an array that holds its item's shape. A schema library would add its load time to every push. */
export type FieldShape = 'text' | 'port' | 'boolean' | readonly [FieldShape] | Fields;
export interface Fields {
  readonly [key: string]: FieldShape;
}

const EXPECTED = { text: 'text', port: 'a port number from 1 to 65535', boolean: 'true or false' };

function refuse(file: YamlFile, path: YamlPath, expected: string): never {
  const key = path.findLast((part) => typeof part === 'string');
  throw new UserError(`${key ? `"${key}"` : 'The file'} must be ${expected}.`, {
    position: file.locate(path),
    hint: 'Correct it, or remove it.',
  });
}

function readScalar(value: unknown, shape: keyof typeof EXPECTED): string | number | boolean | undefined {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') return undefined;
  const text = String(value);
  if (shape === 'text') return text;
  if (shape === 'port') return /^\d+$/.test(text) && Number(text) <= 65535 ? Number(text) : undefined;
  if (/^(true|yes|on)$/i.test(text)) return true;
  return /^(false|no|off)$/i.test(text) ? false : undefined;
}

function read(file: YamlFile, path: YamlPath, value: unknown, shape: FieldShape): unknown {
  if (shape === 'text' && typeof value !== 'object') return file.spelling(path) ?? readScalar(value, shape);
  if (typeof shape === 'string') return readScalar(value, shape) ?? refuse(file, path, EXPECTED[shape]);
  if (Array.isArray(shape)) {
    if (!Array.isArray(value)) refuse(file, path, 'a list');
    return value.map((item, index) => read(file, [...path, index], item, shape[0] as FieldShape));
  }
  if (typeof value !== 'object' || !value || Array.isArray(value)) refuse(file, path, 'a map of keys and values');
  const result: Record<string, unknown> = { ...value };
  for (const [key, fieldShape] of Object.entries(shape as Fields)) {
    const field = result[key];
    // odo writes an unset text as "" and an unset port as 0.
    if (field === undefined || field === null || field === '' || (fieldShape === 'port' && field === 0)) {
      delete result[key];
    } else {
      result[key] = read(file, [...path, key], field, fieldShape);
    }
  }
  if ('Name' in shape && typeof path.at(-1) === 'number' && !result.Name) refuse(file, path, 'a list of named items');
  return result;
}

/** Reads the `ComponentSettings` of one of odo's files. Known keys are validated and converted, and others are kept. */
export function readComponentSettings<T>(file: YamlFile, fields: Fields): T {
  const document = read(file, [], file.value ?? {}, { ComponentSettings: fields }) as { ComponentSettings?: T };
  return document.ComponentSettings ?? ({} as T);
}
