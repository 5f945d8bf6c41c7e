import { UserError } from '../base/errors.js';
import type { Command } from './command.js';

export function commandName({ path }: Command): string {
  return `odo ${path}`.trimEnd();
}

export function usageLine(command: Command): string {
  if (!command.run) return `${commandName(command)} <command> [flags]`;
  const args = (command.args ?? []).map(({ name, optional, variadic }) => {
    const word = variadic ? `${name}...` : name;
    return optional ? `[${word}]` : `<${word}>`;
  });
  return [commandName(command), ...args, '[flags]', ...(command.rest ? ['--', command.rest] : [])].join(' ');
}

/** A wrong command line. `mistyped` leads to its pointer, else to a suggestion if one of the known words is near. */
export async function usageError(
  command: Command,
  message: string,
  mistyped?: { word: string; known: readonly string[]; pointer?: string },
): Promise<UserError> {
  const { didYouMean } = await import('../base/suggest.js');
  const longer = mistyped?.known.find((word) => word.startsWith(`${mistyped.word}-`));
  const suggestion = mistyped && (mistyped.pointer ?? didYouMean(longer ?? mistyped.word, mistyped.known));
  const usage = `Usage: ${usageLine(command)}\nRun \`${commandName(command)} --help\` for more.`;
  return new UserError(message, { hint: suggestion ? `${suggestion}\n${usage}` : usage });
}
