import type * as Clack from '@clack/prompts';
import { UserError } from '../base/errors.js';
import type { Choice, Prompter } from '../base/context.js';
import type { Reporter } from './reporter.js';

/** A longer list is searched by typing. */
const MAX_PLAIN_CHOICES = 12;

export function createPrompter(reporter: Reporter, interrupted: AbortSignal): Prompter {
  function ask<T>(show: (clack: typeof Clack, signal: AbortSignal) => Promise<T | symbol>): Promise<T> {
    return reporter.whilePaused(async () => {
      const clack = await import('@clack/prompts');
      // Clack never removes its abort listener, so each question gets a signal of its own.
      const answer = await show(clack, AbortSignal.any([interrupted]));
      if (clack.isCancel(answer)) throw new UserError('Cancelled.');
      return answer as T;
    });
  }

  return {
    confirm: (message, initialValue = false) =>
      ask<boolean>((clack, signal) => clack.confirm({ message, initialValue, signal })),
    password: (message) => ask<string>((clack, signal) => clack.password({ message, signal })),
    text(message, { initial, check } = {}) {
      const validate = (answer: string | undefined): string | undefined => check?.(answer || (initial ?? ''));
      return ask<string>((clack, signal) =>
        clack.text({ message, placeholder: initial, defaultValue: initial ?? '', validate, signal }),
      );
    },
    async select<T>(message: string, choices: Choice<T>[], initial?: T): Promise<T> {
      const options = choices.map(({ label, hint }, value) => ({ label, hint, value }));
      const initialIndex = choices.findIndex(({ value }) => value === initial);
      const question = {
        message,
        options,
        initialValue: Math.max(0, initialIndex),
        maxItems: MAX_PLAIN_CHOICES,
      };
      const index = await ask<number>((clack, signal) =>
        choices.length > MAX_PLAIN_CHOICES
          ? clack.autocomplete({ ...question, signal })
          : clack.select({ ...question, signal }),
      );
      const chosen = choices[index];
      if (!chosen) throw new UserError('Nothing was chosen.');
      return chosen.value;
    },
  };
}
