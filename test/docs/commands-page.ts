import { globalFlags } from '../../src/cli/global-flags.js';
import { COMPONENT_COMMANDS } from '../../src/cli/groups.js';
import { argumentRows, flagRows } from '../../src/cli/help.js';
import { nodesUnder, visibleChildren } from '../../src/cli/tree.js';
import { usageLine } from '../../src/cli/usage.js';
import { commandTree } from '../support/command-line.js';

const code = (text) => `\`${text}\``;
/** Outside code spans, Markdown would take these for markup. */
const prose = (text) => text.replace(/`[^`]*`|[<*]/g, (found) => (found.length > 1 ? found : `\\${found}`));

function table(heading, rows) {
  if (rows.length === 0) return [];
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|').replaceAll('\n', ' ')).join(' | ')} |`;
  return [[[heading, 'Meaning'], ['---', '---'], ...rows].map(line).join('\n')];
}

const terms = (rows) => rows.map(([term, meaning]) => [code(term), prose(meaning)]);

function section({ command }) {
  const { path, summary, description, aliases = [], examples = [] } = command;
  const shown = examples.map(({ title, command: line }) => `# ${title}\n${line}`);
  return [
    `${path.includes(' ') ? '###' : '##'} odo ${path}`,
    prose([`${summary}.`, description].filter(Boolean).join(' ')),
    ...(aliases.length > 0 ? [`Also: ${aliases.map((alias) => code(`odo ${alias}`)).join(', ')}.`] : []),
    ...(command.run ? [['```sh', usageLine(command), '', ...shown, '```'].join('\n')] : []),
    ...table('Argument or flag', terms([...argumentRows(command), ...flagRows(command.flags)])),
  ];
}

export function commandsPage() {
  const index = visibleChildren(commandTree).map(([word, { command }]) => [
    `[${word}](#odo-${command.path.replaceAll(' ', '-')})`,
    prose(command.summary),
  ]);
  const nodes = nodesUnder(commandTree).filter(({ command }) => command.path && !command.hidden);
  const parts = [
    '# Commands',
    '`npm run docs` generates this page from the command tree; `odo help <command>` shows the same.',
    ...table('Command', index),
    `${COMPONENT_COMMANDS.map(code).join(', ')} are also \`odo component <command>\`.`,
    '## Global flags',
    'They may stand anywhere before `--`. A flag without a value also takes `=true` and `=false`. One shown with `...` may be repeated.',
    ...table('Flag', terms(flagRows(globalFlags))),
    'Without a command:',
    ...table('Flag', terms(flagRows(commandTree.command.flags))),
    ...nodes.flatMap(section),
  ];
  return `${parts.join('\n\n')}\n`;
}
