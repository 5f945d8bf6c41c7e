/** Keeps the values of Secrets out of what is printed. */
import { isList, isRecord, valueAt } from '../base/data.js';
import { TYPES } from './object.js';

export const HIDDEN = '(hidden)';
const VALUE_FIELDS = ['data', 'stringData'];
/** kubectl's copy of the whole object, which repeats any secret values. */
export const LAST_APPLIED = 'kubectl.kubernetes.io/last-applied-configuration';

function scalarsIn(value: unknown): string[] {
  if (typeof value === 'object') return Object.values(value ?? {}).flatMap(scalarsIn);
  return value === undefined ? [] : [`${value as string}`];
}

/** The values of every Secret in this data, also of one inside a List or a Template. */
export function secretValuesIn(data: unknown): string[] {
  if (typeof data !== 'object' || data === null) return [];
  if (!isRecord(data) || data.kind !== TYPES.secret.kind) return Object.values(data).flatMap(secretValuesIn);
  const applied = valueAt(data, ['metadata', 'annotations', LAST_APPLIED]);
  return scalarsIn([...VALUE_FIELDS.map((field) => data[field]), applied]).filter(Boolean);
}

function hide(values: unknown): unknown {
  return isRecord(values) ? Object.fromEntries(Object.keys(values).map((key) => [key, HIDDEN])) : HIDDEN;
}

/** A copy in which every Secret has its keys, but not its values. */
export function hideSecretValues<T>(data: T): T {
  if (isList(data)) return data.map(hideSecretValues) as T;
  if (!isRecord(data)) return data;
  const isSecret = data.kind === TYPES.secret.kind;
  const entries = Object.entries(data).map(([key, value]) => {
    if (key === LAST_APPLIED && isLastAppliedSecret(value)) return [key, HIDDEN];
    return [key, isSecret && VALUE_FIELDS.includes(key) ? hide(value) : hideSecretValues(value)];
  });
  return Object.fromEntries(entries) as T;
}

function isLastAppliedSecret(value: unknown): boolean {
  return typeof value === 'string' && /"kind":\s*"Secret"/.test(value);
}

/** For `catch`: takes the object's secret values out of the error. The API server quotes one of the wrong type. */
export function hidingValuesOf(object: unknown): (error: unknown) => never {
  return (error) => {
    const values = secretValuesIn(object).sort((one, other) => other.length - one.length);
    if (!(error instanceof Error) || values.length === 0) throw error;
    // A short value is also found in ordinary words, so it goes only where the server prints values.
    const message = error.message.replace(/&(?:value\.\w+)?\{.*/s, HIDDEN);
    const longValues = values.filter(({ length }) => length >= 6);
    error.message = longValues.reduce((text, value) => text.replaceAll(value, HIDDEN), message);
    throw error;
  };
}
