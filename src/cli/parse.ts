import { Command as Parser, CommanderError, Option } from 'commander';
import { UserError } from '../base/errors.js';
import type { Command, Flag } from './command.js';
import { findFlag, flagsOf, longName } from './global-flags.js';
import { usageError } from './usage.js';

/** Such as `a, b or c`. */
function oneOf(choices: readonly string[]): string {
  return [choices.slice(0, -1).join(', '), choices.at(-1)].filter(Boolean).join(' or ');
}

export interface ParsedLine {
  /** The command's own flags and the global ones. */
  flags: Record<string, unknown>;
  args: string[];
  rest?: string[];
}

/** Commander refuses a value on a boolean flag, so `--force=false` is given to it under another name. */
const WITH_VALUE = '-with-value';

/** Rewrites the forms that odo's flag parser takes and commander does not. */
function normalise(command: Command, words: string[]): string[] {
  let isValue = false;
  return words.map((word, index) => {
    const [key, flag] = (!isValue && word.startsWith('-') && findFlag(command, word)) || [];
    const equals = word.indexOf('=');
    isValue = false;
    if (!key || !flag) return word;
    if (equals >= 0) return longName(key) + (flag.type === 'boolean' ? WITH_VALUE : '') + word.slice(equals);
    if (key === 'v' && !/^\d+$/.test(words[index + 1] ?? '')) return '--v=1';
    isValue = flag.type !== 'boolean' && flag.type !== 'optional';
    return word;
  });
}

/** Items separated by commas; as in odo, double quotes keep a comma inside one. */
function splitList(text: string): string[] {
  const items = text.match(/"(?:[^"]|"")*"(?=,|$)|[^,]+/g) ?? [];
  return items.map((item) => (/^".*"$/s.test(item) ? item.slice(1, -1).replaceAll('""', '"') : item));
}

function convert(key: string, flag: Flag, text: string | null | undefined, previous: unknown): unknown {
  if (text === null || text === undefined) return true;
  const refuse = (expected: string): never => {
    throw new UserError(`${longName(key)} takes ${expected}, not "${text}".`);
  };
  const values = flag.type === 'list' ? splitList(text) : [text];
  if (flag.choices && !values.every((value) => flag.choices?.includes(value))) refuse(oneOf(flag.choices));
  switch (flag.type) {
    case 'boolean':
      return /^(1|t|true)$/i.test(text) || (/^(0|f|false)$/i.test(text) ? false : refuse('true or false'));
    case 'integer':
      return /^[-+]?\d{1,15}$/.test(text) ? Number(text) : refuse('a whole number');
    case 'number':
      return text.trim() && Number.isFinite(Number(text)) ? Number(text) : refuse('a number');
    case 'list':
    case 'repeat':
      return [...((previous as string[] | undefined) ?? []), ...values];
    default:
      return text;
  }
}

function buildParser(command: Command, flags: ParsedLine['flags']): Parser {
  const parser = new Parser()
    .helpOption(false)
    .exitOverride()
    .configureOutput({ outputError: () => undefined });
  const shortsTaken = new Set<string>();
  for (const [key, flag] of flagsOf(command)) {
    const add = (spelling: string): void => {
      const option = new Option(spelling);
      // Values are gathered here, so that `--no-watch` is a flag of its own and not the opposite of another.
      parser.addOption(option).on(`option:${option.name()}`, (text?: string | null) => {
        flags[key] = convert(key, flag, text, flags[key]);
      });
    };
    const short = flag.short && !shortsTaken.has(flag.short) ? `-${flag.short}, ` : '';
    if (flag.short) shortsTaken.add(flag.short);
    const value = flag.type === 'boolean' ? '' : flag.type === 'optional' ? ' [value]' : ' <value>';
    add(short + longName(key) + value);
    if (flag.type === 'boolean') add(`${longName(key)}${WITH_VALUE} <value>`);
  }
  return parser;
}

async function checkFlags(command: Command, flags: ParsedLine['flags'], unknown: string | undefined): Promise<void> {
  if (unknown) {
    // Without the value that may be joined to it, which could be a secret.
    const name = unknown.replace(/^(--[^=]*|-.).*/s, '$1');
    const known = name.startsWith('--') ? flagsOf(command).map(([key]) => longName(key)) : [];
    const pointer = (await import('./habits.js')).flagPointer(command, name);
    throw await usageError(command, `Unknown flag ${name}.`, { word: name, known, pointer });
  }
  const given = (key: string): boolean => flags[key] !== undefined && flags[key] !== false;
  for (const [key, { conflicts }] of flagsOf(command)) {
    const other = given(key) && conflicts?.find(given);
    if (other) throw await usageError(command, `${longName(key)} and ${longName(other)} cannot be used together.`);
  }
}

export async function parseLine(command: Command, words: string[]): Promise<ParsedLine> {
  const dashes = words.indexOf('--');
  const before = dashes < 0 ? words : words.slice(0, dashes);
  const after = dashes < 0 ? undefined : words.slice(dashes + 1);
  const flags: ParsedLine['flags'] = {};
  try {
    const { operands, unknown } = buildParser(command, flags).parseOptions(normalise(command, before));
    if (!flags.help) await checkFlags(command, flags, unknown[0]);
    return command.rest ? { flags, args: operands, rest: after } : { flags, args: [...operands, ...(after ?? [])] };
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    throw await usageError(command, `${/--[\w-]+/.exec(error.message)?.[0] ?? 'The last flag'} needs a value.`);
  }
}

export async function checkArguments(command: Command, args: string[]): Promise<void> {
  const declared = command.args ?? [];
  const missing = declared.slice(args.length).find(({ optional }) => !optional);
  if (missing) throw await usageError(command, `The argument <${missing.name}> is missing.`);
  for (const [index, word] of args.entries()) {
    const argument = declared[index] ?? (declared.at(-1)?.variadic ? declared.at(-1) : undefined);
    if (!argument) {
      const pointer = command.rest && `Put the program after two dashes: \`odo ${command.path} -- ${command.rest}\`.`;
      throw await usageError(command, `Unexpected argument "${word}".`, { word, known: [], pointer });
    }
    const known = argument.choices;
    if (known && !known.includes(word)) {
      throw await usageError(command, `<${argument.name}> is one of ${known.join(', ')}, not "${word}".`);
    }
  }
}
