import { describe, expect, test } from 'vitest';
import { defineCommand } from '../../../src/cli/command.js';
import { splitLine } from '../../../src/cli/completion/line.js';
import { checkArguments, parseLine } from '../../../src/cli/parse.js';
import { buildTree, resolveCommand } from '../../../src/cli/tree.js';

const run = async () => {};
const sample = defineCommand({
  path: 'url create',
  summary: 'Sample',
  args: [{ name: 'name', description: '', choices: ['one', 'two'] }],
  flags: {
    force: { type: 'boolean', short: 'f', description: '', conflicts: ['port'] },
    noWatch: { type: 'boolean', short: 'w', description: '' },
    port: { type: 'integer', short: 'p', description: '' },
    delay: { type: 'number', description: '' },
    starter: { type: 'optional', description: '' },
    ignore: { type: 'list', description: '' },
    map: { type: 'repeat', description: '' },
    token: { type: 'string', description: '' },
  },
  run,
});
const parse = (line) => parseLine(sample, line.split(' '));

describe('flags', () => {
  test.each([
    ['-fw', { force: true, noWatch: true }],
    ['--force=false --no-watch=true', { force: false, noWatch: true }],
    ['-f=false -p=80', { force: false, port: 80 }],
    ['-p80 -ojson', { port: 80, output: 'json' }],
    ['--port -1 --delay 0.5', { port: -1, delay: 0.5 }],
    ['--starter', { starter: true }],
    ['--starter --force', { starter: true, force: true }],
    ['--starter=web', { starter: 'web' }],
    ['--starter web', { starter: 'web' }],
    ['--ignore a,b --ignore "c,d",e', { ignore: ['a', 'b', 'c,d', 'e'] }],
    ['--map a=1,b=2 --map c=3', { map: ['a=1,b=2', 'c=3'] }],
    ['--token -f=x', { token: '-f=x' }],
    ['--token=', { token: '' }],
    ['-v 4 --vmodule=a=1', { v: 4, vmodule: 'a=1' }],
    ['-v --force', { v: 1, force: true }],
  ])('%s', async (line, flags) => {
    expect((await parse(line)).flags).toEqual(flags);
  });

  test.each([
    ['--port 8o', '--port takes a whole number, not "8o".'],
    ['--force=maybe', '--force takes true or false, not "maybe".'],
    ['--delay=', '--delay takes a number, not "".'],
    ['-o yaml', '--output takes json, not "yaml".'],
    ['--token', '--token needs a value.'],
    ['--tokn=secret', 'Unknown flag --tokn.'],
    ['-xsecret', 'Unknown flag -x.'],
    ['-f -p 1', '--force and --port cannot be used together.'],
  ])('refuses %s', async (line, message) => {
    await expect(parse(line)).rejects.toMatchObject({ message });
  });

  test('words after -- are never flags', async () => {
    expect(await parse('a -- -f')).toEqual({ flags: {}, args: ['a', '-f'] });
    const passing = { ...sample, rest: 'COMMAND' };
    expect(await parseLine(passing, ['--', 'ls', '-o', '--'])).toEqual({
      flags: {},
      args: [],
      rest: ['ls', '-o', '--'],
    });
  });
});

test.each([
  [[], 'The argument <name> is missing.'],
  [['one', 'more'], 'Unexpected argument "more".'],
  [['tow'], '<name> is one of one, two, not "tow".'],
])('refuses the arguments %j', async (args, message) => {
  await expect(checkArguments(sample, args)).rejects.toMatchObject({ message });
});

test.each([
  ['-o json url --port 1 create one', 'url create', '-o json --port 1 one'],
  ['--kube-context url url -f create', 'url create', '--kube-context url -f'],
  ['-v url create', 'url create', '-v'],
  ['create nodejs namespace', 'create', 'nodejs namespace'],
  ['create namespace x', 'create namespace', 'x'],
  ['create project x', 'create namespace', 'x'],
  ['component create namespace', 'create', 'namespace'],
  ['d info', 'debug info', ''],
  ['create -- namespace', 'create', '-- namespace'],
])('resolves %s', (line, path, left) => {
  const root = buildTree([
    sample,
    { path: 'create namespace', aliases: ['create project'], summary: '', run },
    { path: 'create', summary: '', run },
    { path: 'debug info', summary: '', run },
  ]);
  const { node, words } = resolveCommand(root, line.split(' '));
  expect([node.command.path, words.join(' ')]).toEqual([path, left]);
});

test.each([
  ['odo url ', ['odo', 'url', '']],
  [`odo "a b" c\\ d 'e\\`, ['odo', 'a b', 'c d', 'e\\']],
])('splits the unfinished line %s', (line, words) => {
  expect(splitLine(line).words).toEqual(words);
});
