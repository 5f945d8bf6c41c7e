import { UserError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { confirm } from '../base/confirm.js';
import type { Context } from '../base/context.js';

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
 * Asks before a value is replaced or removed. A script goes ahead unasked: it has named the change, and
 * loses only the one value.
 */
export function mayChange(context: Context, name: string, current: unknown, force?: boolean): Promise<boolean> {
  const unasked = force || current === undefined || !context.prompter;
  return confirm(context, `${name} is ${JSON.stringify(current)}. Change it?`, unasked);
}

export function notSet(name: string): UserError {
  return new UserError(`${name} is not set.`, { hint: 'With --force (-f), that is no error.' });
}

export const UNCHANGED = 'Nothing was changed';
