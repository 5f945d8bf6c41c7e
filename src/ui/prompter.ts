import type * as Clack from '@clack/prompts';
import { UserError } from '../base/errors.js';
import type { Choice, Prompter } from '../base/context.js';
import { oneLine, printable } from './control-characters.js';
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
      ask<boolean>((clack, signal) => clack.confirm({ message: printable(message), initialValue, signal })),
    password: (message) => ask<string>((clack, signal) => clack.password({ message: printable(message), signal })),
    async text(message, { initial = '', check } = {}) {
      const validate = (answer: string | undefined): string | undefined => {
        const fault = check?.(answer || initial);
        return fault && printable(fault);
      };
      const shown = oneLine(initial);
      const answer = await ask<string>((clack, signal) =>
        clack.text({ message: printable(message), placeholder: shown, defaultValue: shown, validate, signal }),
      );
      return answer === shown ? initial : answer;
    },
    async select<T>(message: string, choices: Choice<T>[], initial?: T): Promise<T> {
      const options = choices.map(({ label, hint }, value) => ({
        label: oneLine(label),
        hint: hint && oneLine(hint),
        value,
      }));
      const initialIndex = choices.findIndex(({ value }) => value === initial);
      const question = {
        message: printable(message),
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
