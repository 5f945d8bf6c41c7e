import { oneLine } from '../../ui/control-characters.js';
import { stdout } from '../../ui/output.js';
import type { CommandNode } from '../tree.js';
import { complete } from './candidates.js';
import { splitLine } from './line.js';

/** The last line of an answer to `__complete`. The numbers are cobra's, so scripts that odo 3 installed still work. */
const DIRECTIVES = { file: ':0', folder: ':16', none: ':4' };

/** A value with a control character would be printed as another value. */
function canBeOffered(value: string): boolean {
  return oneLine(value) === value;
}

/** `odo __complete WORDS...`: a line of `value<Tab>description` for each candidate, then a directive. */
async function answerWords(root: CommandNode, words: string[], withDescriptions: boolean): Promise<string[]> {
  const { candidates, paths } = await complete(root, words.slice(0, -1), words.at(-1) ?? '');
  const lines = candidates
    .filter(({ value }) => canBeOffered(value))
    .map(({ value, description }) => (withDescriptions && description ? `${value}\t${oneLine(description)}` : value));
  return [...lines, DIRECTIVES[paths ?? 'none']];
}

/** `complete -C`: each line replaces bash's own idea of the word, which ends at `=` and `:` too. */
async function answerLine(root: CommandNode, line: string, bashWord: string | undefined): Promise<string[]> {
  const { words, inQuotes } = splitLine(line);
  const current = words.at(-1) ?? '';
  const flag = /^-[^=]*=/.exec(current)?.[0] ?? '';
  const { candidates, paths } = await complete(root, words.slice(1, -1), current);
  const values = candidates.map(({ value }) => value);
  if (paths) values.push(...(await import('./paths.js')).pathsStartingWith(current.slice(flag.length), paths));

  const replaced = bashWord === undefined || inQuotes ? undefined : (splitLine(bashWord).words.at(-1) ?? '');
  const kept = replaced !== undefined && current.endsWith(replaced) ? current.length - replaced.length : 0;
  const texts = values.filter(canBeOffered).map((value) => (flag + value).slice(inQuotes ? flag.length : kept));
  // Inside quotes nothing can be escaped reliably, so what would need it is not offered.
  if (inQuotes) return texts.filter((text) => !/["'$`\\!]/.test(text));
  return texts.map((text) => text.replace(/(?!^~\/)[^\w./:=@%+,\u0080-\uffff-]/g, '\\$&'));
}

export async function answerCompletion(root: CommandNode, argv: string[]): Promise<void> {
  const { COMP_LINE: line = '', COMP_POINT: point } = process.env;
  // A credential plug-in that is started for a live value must not think that it is being completed.
  delete process.env.COMP_LINE;
  process.on('uncaughtException', () => process.exit(1));
  const [first, ...rest] = argv;
  let lines: string[];
  if (first?.startsWith('__complete')) {
    const words = rest.length > 0 ? rest : splitLine(line, false).words.slice(1);
    lines = await answerWords(root, words, first === '__complete');
  } else {
    lines = await answerLine(root, point ? line.slice(0, Number(point)) : line, rest[0]);
  }
  if (lines.length > 0) stdout.line(lines.join('\n'));
}
