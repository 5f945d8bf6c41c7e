import { UserError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { confirm } from '../base/confirm.js';
import type { Context } from '../base/context.js';
import { withoutSecrets } from '../base/http.js';

/** The key that a word names, in any case. */
export function findKey<Key extends { name: string }>(keys: readonly Key[], word: string, what: string): Key {
  const key = keys.find(({ name }) => name.toLowerCase() === word.toLowerCase());
  if (key) return key;
  const names = keys.map(({ name }) => name);
  throw new UserError(`"${word}" is not a ${what}.`, {
    hint: [didYouMean(word, names), `The keys are: ${names.join(', ')}.`].filter(Boolean).join(' '),
  });
}

/**
 * Asks before a value is replaced or removed. Without a terminal it does not ask: the script named the change, and
 * only one value is lost.
 */
export function mayChange(context: Context, name: string, current: unknown, force?: boolean): Promise<boolean> {
  const unasked = force || current === undefined || !context.prompter;
  return confirm(context, `${name} is ${JSON.stringify(current)}. Change it?`, unasked);
}

export function notSet(name: string): UserError {
  return new UserError(`${name} is not set.`, { hint: 'Add --force (-f) to ignore this.' });
}

export type KeyValue = string | number | boolean | undefined;

export interface EditableKey {
  name: string;
  /** Present on a key that holds a list. Setting it adds items, and unsetting it always asks this first. */
  removalQuestion?: string;
  get(): KeyValue;
  /** `undefined` unsets it. */
  set(text: string | undefined): void;
}

export interface KeyChange {
  key: string;
  /** Absent to unset the key. */
  value?: string;
  force?: boolean;
}

export type KeyOutcome =
  { action: 'set' | 'added'; key: string; value: string } | { action: 'unset'; key: string } | { action: 'declined' };

export async function changeKey(
  context: Context,
  key: EditableKey,
  { value, force }: Omit<KeyChange, 'key'>,
): Promise<KeyOutcome> {
  const { name, removalQuestion } = key;
  const current = key.get();
  if (value === undefined && current === undefined) {
    if (!force) throw notSet(name);
    return { action: 'unset', key: name };
  }
  const isAllowed = removalQuestion
    ? value !== undefined || (await confirm(context, removalQuestion, force))
    : String(current) === value || (await mayChange(context, name, current, force));
  if (!isAllowed) return { action: 'declined' };
  key.set(value);
  if (value === undefined) return { action: 'unset', key: name };
  return { action: removalQuestion ? 'added' : 'set', key: name, value: withoutSecrets(value) };
}
