import { stdout } from '../ui/output.js';
import { globalFlags } from './global-flags.js';
import { argumentRows, examplesOf, flagRows, helpText } from './help.js';
import { visibleChildren, type CommandNode } from './tree.js';
import { usageLine } from './usage.js';

const MAX_WIDTH = 110;

function helpDocument(node: CommandNode): object {
  const { path, summary, description, aliases = [], flags } = node.command;
  const entries = (rows: [string, string][]): object[] => rows.map(([name, description]) => ({ name, description }));
  return {
    path,
    summary,
    description,
    usage: usageLine(node.command),
    aliases,
    commands: entries(visibleChildren(node).map(([word, child]) => [word, child.command.summary])),
    arguments: entries(argumentRows(node.command)),
    flags: entries([...flagRows(flags), ...flagRows(globalFlags)]),
    examples: examplesOf(node),
  };
}

export function showHelp(node: CommandNode, json: boolean): void {
  if (json) return stdout.line(JSON.stringify(helpDocument(node), undefined, '\t'));
  const columns = (stdout.isTerminal && stdout.stream.columns) || MAX_WIDTH;
  stdout.line(helpText(node, Math.min(MAX_WIDTH, columns - 1)));
}
