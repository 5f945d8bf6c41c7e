import commands from 'virtual:commands';
import { expect, test } from 'vitest';
import { flagsOf } from '../../../src/cli/global-flags.js';
import { groups } from '../../../src/cli/groups.js';
import { helpText } from '../../../src/cli/help.js';
import { parseLine } from '../../../src/cli/parse.js';
import { nodesUnder, resolveCommand } from '../../../src/cli/tree.js';
import { commandTree, parseExample } from '../../support/command-line.js';

test('no two commands have one path', () => {
  const paths = commands.map(({ path }) => path);
  expect(paths.filter((path, index) => paths.indexOf(path) !== index)).toEqual([]);
});

test.each(nodesUnder(commandTree).map((node) => [`odo ${node.command.path}`, node]))('%s', async (name, node) => {
  const { command } = node;
  const help = helpText(node, 100);
  expect(help).toContain(`Usage:\n  ${name.trim()} `);
  expect(help).toMatch(/Examples:\n {2}# .+\n {2}.*odo /);
  expect(command.summary).toMatch(/^[A-Z].*[^.]$/);
  if (!command.run && command.path) expect([...groups, ...commands]).toContain(command);
  expect((await parseLine(command, ['-o', 'json'])).flags).toEqual({ output: 'json' });

  const shorts = flagsOf(command).flatMap(([, { short }]) => short ?? []);
  expect(shorts).toEqual([...new Set(shorts)]);
  const keys = flagsOf(command).map(([key]) => key);
  // Node takes --env-file for itself, even after the script's name.
  expect(keys.filter((key) => key.startsWith('envFile'))).toEqual([]);
  expect(keys).toEqual(expect.arrayContaining(flagsOf(command).flatMap(([, { conflicts }]) => conflicts ?? [])));

  for (const alias of command.aliases ?? []) {
    expect(resolveCommand(commandTree, alias.split(' ')).node.command).toBe(command);
  }
  const shown = await Promise.all((command.examples ?? []).map((example) => parseExample(example.command)));
  if (command.run && command.path !== 'help') expect(shown).toContain(command.path);
});
