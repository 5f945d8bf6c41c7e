import type { Command } from './command.js';
import { findFlag } from './global-flags.js';
import { COMPONENT_COMMANDS, groups } from './groups.js';

export interface CommandNode {
  command: Command;
  /** By the word typed. An alias is a second entry for the same node. */
  children: Map<string, CommandNode>;
}

const rootCommand: Command = {
  path: '',
  summary: 'The inner loop for Kubernetes: save a file, and it is running',
  examples: [
    { title: 'In your project, write its devfile. In an empty folder, add `nodejs --starter`', command: 'odo create' },
    { title: 'Run it, and push each save. Open the link that this prints', command: 'odo watch' },
    { title: 'Remove it from the cluster', command: 'odo delete' },
  ],
  flags: {
    complete: { type: 'boolean', description: 'Install shell completion', conflicts: ['uncomplete'] },
    uncomplete: { type: 'boolean', description: 'Remove shell completion' },
    yes: { type: 'boolean', short: 'y', description: 'Do not ask before editing start-up files' },
    version: { type: 'boolean', description: "Print odo's version" },
  },
};

export function buildTree(commands: Command[]): CommandNode {
  const root: CommandNode = { command: rootCommand, children: new Map() };

  function nodeAt(words: string[]): CommandNode {
    return words.reduce((parent, word, index) => {
      let child = parent.children.get(word);
      if (!child) {
        const path = words.slice(0, index + 1).join(' ');
        const command = groups.find((group) => group.path === path) ?? { path, summary: `The ${path} commands` };
        parent.children.set(word, (child = { command, children: new Map() }));
        named.add(child);
      }
      return child;
    }, root);
  }

  function addAlias(alias: string, node: CommandNode): void {
    const words = alias.split(' ');
    const word = words.pop() ?? '';
    const { children } = nodeAt(words);
    if (!children.has(word)) children.set(word, node);
  }

  const named = new Set<CommandNode>();
  for (const command of commands) nodeAt(command.path.split(' ')).command = command;
  for (const name of COMPONENT_COMMANDS) {
    const node = root.children.get(name);
    if (node?.command.run) addAlias(`component ${name}`, { command: node.command, children: new Map() });
  }
  // A set also visits what is added meanwhile: the groups that only an alias brings about.
  for (const node of named) for (const alias of node.command.aliases ?? []) addAlias(alias, node);
  return root;
}

/** Every command and group at or below a node, once, in the order of their paths. */
export function nodesUnder(node: CommandNode): CommandNode[] {
  const children = [...node.children].filter(([word, { command }]) => command.path === pathOf(node, word));
  return [node, ...children.sort(([a], [b]) => (a < b ? -1 : 1)).flatMap(([, child]) => nodesUnder(child))];
}

function pathOf(parent: CommandNode, word: string): string {
  return `${parent.command.path} ${word}`.trimStart();
}

/** The words that help and completion offer after a node: no hidden command, and no second name of a sibling. */
export function visibleChildren(node: CommandNode): [word: string, child: CommandNode][] {
  const isSecondName = (word: string, child: CommandNode): boolean => {
    const ownName = child.command.path.slice(child.command.path.lastIndexOf(' ') + 1);
    return ownName !== word && node.children.get(ownName) === child;
  };
  return [...node.children]
    .filter(([word, child]) => !child.command.hidden && !isSecondName(word, child))
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

/** Whether a flag that stands before the last word of a command takes the next word as its value. */
function takesValue(node: CommandNode, word: string, next: string | undefined): boolean {
  if (word.includes('=')) return false;
  if (word === '-v') return /^\d+$/.test(next ?? '');
  const [, flag] = findFlag(node.command, word) ?? [];
  if (flag) return flag.type !== 'boolean';
  return [...node.children.values()].some((child) => takesValue(child, word, next));
}

/** Follows the words of a command line, wherever its flags stand. `words` is what is left for the command. */
export function resolveCommand(root: CommandNode, argv: string[]): { node: CommandNode; words: string[] } {
  const flags: string[] = [];
  let node = root;
  let index = 0;
  for (; index < argv.length && node.children.size > 0; index++) {
    const word = argv[index] ?? '';
    const child = node.children.get(word);
    if (child) node = child;
    else if (!word.startsWith('-') || word === '--') break;
    else if (takesValue(node, word, argv[index + 1])) flags.push(...argv.slice(index, ++index + 1));
    else flags.push(word);
  }
  return { node, words: [...flags, ...argv.slice(index)] };
}
