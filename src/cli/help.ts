import type { Argument, Command, Flag } from './command.js';
import { globalFlags, longName } from './global-flags.js';
import { visibleChildren, type CommandNode } from './tree.js';
import { commandName, usageLine } from './usage.js';

type Row = [term: string, meaning: string];

/** How the first page of help orders the commands. Any other comes last. */
const TOPICS: Record<string, string[]> = {
  Start: ['create', 'init', 'analyze', 'catalog', 'registry', 'validate'],
  Develop: ['dev', 'push', 'watch', 'run', 'test', 'debug', 'exec', 'pull', 'log', 'logs', 'diff'],
  Configure: ['url', 'storage', 'link', 'unlink', 'service', 'add', 'remove', 'config', 'env', 'update'],
  Manage: ['list', 'describe', 'status', 'delete', 'app', 'component'],
  Ship: ['deploy', 'build-images', 'export'],
  Cluster: ['login', 'logout', 'project', 'set', 'doctor'],
};

function withChoices({ description, choices }: Flag | Argument): string {
  const unsaid = choices && !choices.every((choice) => description.includes(choice));
  return unsaid ? `${description}: ${choices.join(', ')}` : description;
}

export function argumentRows(command: Command): Row[] {
  return (command.args ?? []).map((argument) => [argument.name, withChoices(argument)]);
}

export function flagRows(flags: Record<string, Flag> = {}): Row[] {
  const visible = Object.entries(flags).filter(([, flag]) => !flag.hidden);
  return visible.map(([key, flag]) => {
    const name = flag.value ?? (flag.type === 'integer' || flag.type === 'number' ? 'N' : 'VALUE');
    const value = flag.type === 'boolean' ? '' : flag.type === 'optional' ? `[=${name}]` : ` ${name}`;
    const repeats = flag.type === 'list' || flag.type === 'repeat' ? '...' : '';
    return [`${flag.short ? `-${flag.short}, ` : ''}${longName(key)}${value}${repeats}`, withChoices(flag)];
  });
}

/** A group shows the first example of each of its commands. */
export function examplesOf(node: CommandNode): NonNullable<Command['examples']> {
  return node.command.examples ?? visibleChildren(node).flatMap(([, child]) => examplesOf(child).slice(0, 1));
}

function wrap(text: string, width: number): string[] {
  if (text.length <= width && !text.includes('\n')) return [text];
  const lineOfWords = new RegExp(`(?:.{1,${Math.max(20, width)}}|\\S+)(?: +|$)`, 'g');
  return text.split('\n').flatMap((line) => line.match(lineOfWords)?.map((part) => part.trimEnd()) ?? '');
}

function section(
  title: string,
  rows: Row[],
  width: number,
  termWidth = Math.max(...rows.map(([term]) => term.length)),
): string[] {
  if (rows.length === 0) return [];
  const margin = ' '.repeat(termWidth + 4);
  const format = ([term, meaning]: Row): string =>
    `  ${term.padEnd(termWidth)}  ${wrap(meaning, width - margin.length).join(`\n${margin}`)}`;
  return [[`${title}:`, ...rows.map(format)].join('\n')];
}

function commandSections(node: CommandNode, width: number): string[] {
  const rows = visibleChildren(node).map(([word, { command }]): Row => [word, command.summary]);
  if (node.command.path) return section('Commands', rows, width);
  const termWidth = Math.max(...rows.map(([word]) => word.length));
  const byWord = new Map(rows.map((row) => [row[0], row]));
  const rowsOf = (words: string[]): Row[] => words.map((word) => byWord.get(word)).filter((row) => row !== undefined);
  const placed = Object.values(TOPICS).flat();
  const others = rows.filter(([word]) => !placed.includes(word));
  return [
    ...Object.entries(TOPICS).flatMap(([topic, words]) => section(topic, rowsOf(words), width, termWidth)),
    ...section('Other', others, width, termWidth),
  ];
}

export function helpText(node: CommandNode, width: number): string {
  const { command } = node;
  const commandLists = commandSections(node, width);
  const hasCommands = commandLists.length > 0;
  const usages = new Set([usageLine(command), ...(hasCommands ? [`${commandName(command)} <command> [flags]`] : [])]);
  const examples = examplesOf(node).map(({ title, command: line }) => `  # ${title}\n  ${line}`);
  const aligned = (rows: Row[]): Row[] => rows.map(([term, meaning]) => [term.replace(/^--/, '    --'), meaning]);
  return [
    wrap(`${command.summary}.`, width).join('\n'),
    ...(command.description ? [wrap(command.description, width).join('\n')] : []),
    `Usage:\n  ${[...usages].join('\n  ')}`,
    ...(command.aliases?.length ? [`Also: ${command.aliases.map((alias) => `odo ${alias}`).join(', ')}`] : []),
    ...commandLists,
    ...section('Arguments', argumentRows(command), width),
    ...(examples.length > 0 ? [`Examples:\n${examples.join('\n\n')}`] : []),
    ...section('Flags', aligned(flagRows(command.flags)), width),
    ...section('Global flags', aligned(flagRows(globalFlags)), width),
    ...(hasCommands ? [`Run \`${commandName(command)} <command> --help\` for more about a command.`] : []),
  ].join('\n\n');
}
