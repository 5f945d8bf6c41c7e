import commands from 'virtual:commands';
import { splitLine } from '../../src/cli/completion/line.js';
import { checkArguments, parseLine } from '../../src/cli/parse.js';
import { buildTree, resolveCommand } from '../../src/cli/tree.js';

export const commandTree = buildTree(commands);

/** Parses the odo command in a line of shell as the CLI would, without running it, and returns its path. */
export async function parseExample(line: string) {
  const [, own = ''] = /(?:^|[ (])odo (.*)$/.exec(line) ?? [];
  const typed = /[$<]\(odo /.test(line) ? own.slice(0, own.indexOf(')')) : own;
  const { words: all } = splitLine(typed.trim());
  const end = all.findIndex((word) => /^[|<>&]/.test(word));
  const { node, words } = resolveCommand(commandTree, end < 0 ? all : all.slice(0, end));
  if (!node.command.run) throw new Error(`"${line}" names no command.`);
  const { args } = await parseLine(node.command, words);
  await checkArguments(node.command, args);
  return node.command.path;
}
