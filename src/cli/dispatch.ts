import { sendTraceTo } from '../base/trace.js';
import { loadColours } from '../ui/colour.js';
import { JsonReporter } from '../ui/json-reporter.js';
import { isInteractive, stdout } from '../ui/output.js';
import { createPrompter } from '../ui/prompter.js';
import { TextReporter } from '../ui/text-reporter.js';
import type { Context } from '../base/context.js';
import type { Command } from './command.js';
import { checkArguments, parseLine, type ParsedLine } from './parse.js';
import { Session } from './session.js';
import { visibleChildren, type CommandNode } from './tree.js';
import { commandName, usageError } from './usage.js';

/** Looked for before parsing, so that a wrong command line is reported as JSON too. */
function asksForJson(words: string[]): boolean {
  const own = words.includes('--') ? words.slice(0, words.indexOf('--')) : words;
  return own.some((word, index) => /^(-o|--o|--output)[= ]?json( |$)/.test(`${word} ${own[index + 1] ?? ''}`));
}

async function refuseGroup(node: CommandNode, word: string | undefined): Promise<never> {
  const known = visibleChildren(node).map(([name]) => name);
  const name = commandName(node.command);
  const choices = node.command.path ? ` Its commands are: ${known.join(', ')}.` : '';
  if (word === undefined) throw await usageError(node.command, `\`${name}\` needs a command.${choices}`);
  const pointer = node.command.path ? undefined : (await import('./habits.js')).commandPointer(word);
  throw await usageError(node.command, `Unknown command "${word}" for \`${name}\`.${choices}`, {
    word,
    known,
    pointer,
  });
}

function createContext(session: Session, flags: ParsedLine['flags']): Context {
  const { reporter, signal } = session;
  return {
    signal,
    emit: (event) => reporter.report(event),
    caughtUp: () => stdout.caughtUp(),
    prompter: !reporter.json && isInteractive() ? createPrompter(reporter, signal) : undefined,
    defer: (release) => session.defer(release),
    platform: flags.platform as string | undefined,
    platformFlag: flags.platform as string | undefined,
    trust: flags.trust as boolean | undefined,
    kubeconfig: flags.kubeconfig as string | undefined,
    kubeContext: flags.kubeContext as string | undefined,
    pinned: {},
  };
}

function startTrace({ reporter }: Session, flags: ParsedLine['flags']): void {
  if (!(Number(flags.v) > 0 || flags.vmodule || Number(process.env.ODO_LOG_LEVEL) > 0)) return;
  sendTraceTo((line) => reporter.note(`[${(performance.now() / 1000).toFixed(3)}] ${line}`));
}

function ownFlags(command: Command, flags: ParsedLine['flags']): Record<string, never> {
  const own = Object.entries(flags).filter(([key]) => command.flags?.[key]);
  return Object.fromEntries(own) as Record<string, never>;
}

async function invoke(session: Session, node: CommandNode, words: string[]): Promise<number | void> {
  const { command } = node;
  // A mistyped command is the likelier mistake than the flags that follow it.
  if (!command.run && words[0] && !words[0].startsWith('-')) return refuseGroup(node, words[0]);
  const { flags, args, rest } = await parseLine(command, words);
  if (flags.output ?? flags.o) session.reporter = new JsonReporter(command.streamsEvents ?? false);
  else if (session.reporter.json) session.reporter = new TextReporter(command.printsData);
  const showHelp = async (): Promise<void> => (await import('./show-help.js')).showHelp(node, session.reporter.json);
  if (flags.help) return showHelp();
  startTrace(session, flags);
  const ui = session.reporter;
  const context = createContext(session, flags);

  if (!command.run) {
    if (command.path || args.length > 0) return refuseGroup(node, args[0]);
    if (!flags.version && !flags.complete && !flags.uncomplete) return showHelp();
    return (await import('./root-flags.js')).runRootFlags({ flags, args, context, ui });
  }
  if (node.children.size > 0 && !command.args?.length && args.length > 0) return refuseGroup(node, args[0]);
  await checkArguments(command, args);
  session.runsUntilStopped = command.runsUntilStopped ?? false;
  return command.run({ flags: ownFlags(command, flags), args, rest, context, ui });
}

/** Runs one command with the words that are left for it, and returns the exit code. */
export async function dispatch(node: CommandNode, words: string[]): Promise<number> {
  const json = asksForJson(words);
  if (!json) await loadColours();
  const session = new Session(json ? new JsonReporter(false) : new TextReporter(node.command.printsData));
  return session.run(() => invoke(session, node, words));
}
