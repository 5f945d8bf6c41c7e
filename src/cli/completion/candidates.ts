import type { Argument, Command, Flag } from '../command.js';
import { findFlag, flagsOf, longName } from '../global-flags.js';
import { resolveCommand, visibleChildren, type CommandNode } from '../tree.js';

export interface CompletionCandidate {
  value: string;
  description?: string;
}

export interface Completion {
  candidates: CompletionCandidate[];
  /** The word is a path, which the shell knows best how to complete. */
  paths?: 'file' | 'folder';
}

interface TypedSoFar {
  flags: Record<string, unknown>;
  argumentCount: number;
  /** The flag whose value comes next. */
  pending?: [key: string, flag: Flag];
}

/** Unlike the parser, this forgives everything: the line is not finished. */
function readWords(command: Command, words: string[]): TypedSoFar {
  const typed: TypedSoFar = { flags: {}, argumentCount: 0 };
  const store = ([key, { type }]: [string, Flag], value: string | true): void => {
    const repeats = type === 'list' || type === 'repeat';
    typed.flags[key] = repeats ? [...((typed.flags[key] as unknown[] | undefined) ?? []), value] : value;
  };
  for (const word of words) {
    const { pending } = typed;
    const named = word.startsWith('-') ? findFlag(command, word) : undefined;
    typed.pending = undefined;
    if (pending && !named) store(pending, word);
    else if (!word.startsWith('-')) typed.argumentCount++;
    else if (named && word.includes('=')) store(named, word.slice(word.indexOf('=') + 1));
    else if (named?.[1].type === 'boolean') store(named, true);
    else typed.pending = named;
  }
  return typed;
}

async function valuesOf(name: string, declared: Flag | Argument, { flags }: TypedSoFar): Promise<Completion> {
  const { choices, complete } = declared;
  if (choices) return { candidates: choices.map((value) => ({ value })) };
  if (typeof complete === 'string') return { candidates: [], paths: complete };
  const { liveValues } = await import('./live-values.js');
  return { candidates: (await liveValues(name, complete, flags)).map((value) => ({ value })) };
}

function flagNames(command: Command): CompletionCandidate[] {
  const visible = flagsOf(command).filter(([, { hidden }]) => !hidden);
  return visible.map(([key, { description }]) => ({ value: longName(key), description }));
}

function startingWith(prefix: string, { candidates, paths }: Completion): Completion {
  // A line break or tab in a value would be read as the protocol's own.
  return { paths, candidates: candidates.filter(({ value }) => value.startsWith(prefix) && !/\p{Cc}/u.test(value)) };
}

/** What may stand where `current` is being typed. For `--flag=va`, the candidates are the values alone. */
export async function complete(root: CommandNode, before: string[], current: string): Promise<Completion> {
  const forHelp = before[0] === 'help';
  const { node, words } = resolveCommand(root, forHelp ? before.slice(1) : before);
  const { command } = node;
  if (words.includes('--')) return { candidates: [] };
  const typed = readWords(command, words);

  if (current.startsWith('-')) {
    const equals = current.indexOf('=');
    if (equals < 0) return startingWith(current, { candidates: flagNames(command) });
    const named = findFlag(command, current);
    return named ? startingWith(current.slice(equals + 1), await valuesOf(...named, typed)) : { candidates: [] };
  }
  if (typed.pending) return startingWith(current, await valuesOf(...typed.pending, typed));

  const children = typed.argumentCount === 0 ? visibleChildren(node) : [];
  const subcommands = children.map(([value, child]) => ({ value, description: child.command.summary }));
  const last = command.args?.at(-1);
  const argument = forHelp ? undefined : (command.args?.[typed.argumentCount] ?? (last?.variadic ? last : undefined));
  const values = argument && (await valuesOf(`${command.path} <${argument.name}>`, argument, typed));
  return startingWith(current, { paths: values?.paths, candidates: [...subcommands, ...(values?.candidates ?? [])] });
}
