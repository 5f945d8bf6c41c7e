import { UserError } from '../base/errors.js';

/** Parses the `KEY=VALUE` values of a repeated flag. The error omits the invalid value, which may be a password. */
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
