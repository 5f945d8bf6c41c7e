/** A small language for describing a file format. It replaces JSON Schema, whose validators are too slow to start. */
import { didYouMean } from '../../base/suggest.js';

export interface Complaint {
  message: string;
  hint?: string;
  /** Accept the value, with a warning. */
  tolerated?: boolean;
}

interface Usage {
  required?: boolean;
  /** The key is required even in an override, because it identifies the item. */
  identity?: boolean;
  /** The first and last schema version that has this key. */
  since?: string;
  until?: string;
  /** The key is accepted outside those versions, with a warning and this hint. Without versions, it always warns. */
  tolerated?: string;
  /** Whether the value has the form that `odo create` writes, which gets no such warning. */
  isOdosOwn?: (value: unknown) => boolean;
  /** The value is an override, so the required keys inside it become optional. */
  override?: boolean;
}

export interface TextShape extends Usage {
  type: 'text';
  check?: (value: string, version: string) => Complaint | undefined;
}

export interface ObjectShape extends Usage {
  type: 'object';
  fields: Record<string, Shape>;
  /** Exactly one of these must be given. */
  oneOf?: string[];
  /** Unknown keys are kept. */
  open?: boolean;
}

export type Shape =
  | TextShape
  | ObjectShape
  | (Usage & { type: 'boolean' | 'integer' | 'anything' })
  | (Usage & { type: 'list'; of: Shape; unique?: boolean })
  /** With `pairs`, a list of `{name, value}` is accepted in place of the mapping. */
  | (Usage & { type: 'map'; of: Shape; pairs?: boolean });

export const text: TextShape = { type: 'text' };
export const boolean: Shape = { type: 'boolean' };
export const integer: Shape = { type: 'integer' };
export const anything: Shape = { type: 'anything' };

export function listOf(of: Shape): Shape & { type: 'list' } {
  return { type: 'list', of };
}

export function mapOf(of: Shape): Shape & { type: 'map' } {
  return { type: 'map', of };
}

export function object(fields: Record<string, Shape>, oneOf?: string[]): ObjectShape {
  return { type: 'object', fields, oneOf };
}

export function required<T extends Shape>(shape: T): T {
  return { ...shape, required: true };
}

export function identity<T extends Shape>(shape: T): T {
  return { ...shape, required: true, identity: true };
}

export function since<T extends Shape>(version: string, shape: T): T {
  return { ...shape, since: version };
}

export function oneOfWords(...words: string[]): TextShape {
  const check = (value: string): Complaint | undefined => {
    if (words.includes(value)) return undefined;
    return { message: `cannot be "${value}"`, hint: didYouMean(value, words) ?? `Use one of: ${words.join(', ')}.` };
  };
  return { type: 'text', check };
}
