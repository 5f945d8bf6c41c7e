import { UserError } from '../base/errors.js';

/** The `KEY=VALUE` words of a repeated flag. A faulty one is not shown: it may be a password. */
export function parsePairs(words: string[] = [], flag: string): Record<string, string> {
  return Object.fromEntries(
    words.map((word) => {
      const [, key, value = ''] = /^([^=\s]+)=(.*)$/s.exec(word) ?? [];
      if (key) return [key, value];
      throw new UserError(`A value of ${flag} is not of the form KEY=VALUE.`, {
        hint: `Give ${flag} once for each pair.`,
      });
    }),
  );
}
