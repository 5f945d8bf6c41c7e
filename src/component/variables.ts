import { type Context, warn } from '../base/context.js';
import { UserError } from '../base/errors.js';
import { readTextIfPresent } from '../base/text.js';

const LOOKS_LIKE_ENV_FILE = /^[^=]*=(?:(["']).*\1$|.*\s#)/;

/**
 * Parses `KEY=VALUE`, or a bare `KEY`, which takes its value from the environment and is skipped if it is unset there.
 */
function assign(variables: Map<string, string>, entry: string): boolean {
  const split = entry.indexOf('=');
  const key = (split < 0 ? entry : entry.slice(0, split)).trim();
  if (!/^\S+$/.test(key)) return false;
  const value = split < 0 ? process.env[key] : entry.slice(split + 1);
  if (value !== undefined) variables.set(key, value);
  return true;
}

function assignFromFile(variables: Map<string, string>, file: string, context?: Context): void {
  const content = readTextIfPresent(file);
  if (!content) throw new UserError(`There is no file ${file}.`, { hint: 'Check the value of --var-file.' });
  if (content.encoding.charset === 'latin1') {
    throw new UserError(`${file} is neither UTF-8 nor UTF-16, so its characters are ambiguous.`, {
      hint: 'Save it as UTF-8.',
    });
  }
  for (const [index, line] of content.text.split(/\r\n?|\n/).entries()) {
    const entry = line.trim().replace(/^([^=]*=)\s+/, '$1');
    if (entry === '' || entry.startsWith('#')) continue;
    // The line itself is not shown: it may hold a secret.
    const position = { file, line: index + 1, column: 1 };
    if (context && LOOKS_LIKE_ENV_FILE.test(entry)) {
      warn(context, 'The quotes or the "#" on this line are part of the value.', {
        position,
        hint: 'In a --var-file, all after "=" is the value. Put a comment on a line of its own.',
      });
    }
    if (assign(variables, entry)) continue;
    throw new UserError('This line is not a variable assignment.', {
      position,
      hint: 'Write KEY=VALUE with no space in the key, or start a comment with #.',
    });
  }
}

/** The values of `--var-file`, overridden by those of `--var`. Warnings go to `context`. */
export function readVariables(flags: { var?: string[]; varFile?: string }, context?: Context): Record<string, string> {
  const variables = new Map<string, string>();
  if (flags.varFile) assignFromFile(variables, flags.varFile, context);
  for (const entry of flags.var ?? []) {
    if (assign(variables, entry)) continue;
    throw new UserError('A value of --var has a missing or invalid key.', {
      hint: 'Write --var KEY=VALUE, with no space in the key.',
    });
  }
  return Object.fromEntries(variables);
}

/** Parses the `KEY=VALUE` values of `--env`. A comma separates entries only if `KEY=` follows it. */
export function parseEnv(words: string[]): Record<string, string> {
  const entries = words.flatMap((word) => word.split(/,(?=[A-Za-z_][\w.-]*=)/));
  return Object.fromEntries(
    entries.map((entry) => {
      const [, name, value = ''] = /^([A-Za-z_][\w.-]*)=(.*)$/s.exec(entry) ?? [];
      if (name) return [name, value];
      throw new UserError('A value of --env has a missing or invalid name.', {
        hint: 'Write NAME=VALUE, such as LOG_LEVEL=debug.',
      });
    }),
  );
}
