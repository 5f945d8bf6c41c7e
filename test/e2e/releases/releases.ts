import * as fs from 'node:fs';
import { join } from 'node:path';
import { Program, ROOT } from '../../support/index.js';

/** The commit of every release. Add a line for each new one. */
export const RELEASES = [
  'df3ae77', // 4.0.0
  'd76ca7a', // 4.1.0
];

const run = (cwd: string, ...argv: string[]) => new Program(argv, { cwd, stdin: '' }).succeeded();

/** Whether this checkout has installed every package that the release locked, at the same version. */
function hasDependenciesOf(release: string) {
  const locked = (root) => JSON.parse(fs.readFileSync(join(root, 'package-lock.json'), 'utf8')).packages;
  const ours = locked(ROOT);
  return Object.entries(locked(release)).every(([path, { version }]) => !path || ours[path]?.version === version);
}

/** Builds a release from git history, once for each checkout, and returns its folder. */
export async function buildRelease(commit: string) {
  const folder = join(ROOT, '.cache/releases', commit);
  if (fs.existsSync(folder)) return folder;
  fs.mkdirSync(join(folder, '..'), { recursive: true });
  const work = fs.mkdtempSync(`${folder}-`);
  try {
    await run(ROOT, 'git', 'archive', '--output', join(work, 'sources.tar'), commit).catch((cause) => {
      throw new Error(`This test needs the commit ${commit}. In a shallow clone, run: git fetch --unshallow`, {
        cause,
      });
    });
    await run(work, 'tar', '-xf', 'sources.tar');
    // Otherwise Node finds them in the checkout's node_modules, which is above this folder.
    if (!hasDependenciesOf(work)) await run(work, 'npm', 'ci', '--ignore-scripts', '--prefer-offline', '--no-audit');
    await run(work, process.execPath, 'build.js');
    fs.renameSync(work, folder);
  } catch (error) {
    // Another test file may have built it meanwhile.
    if (!fs.existsSync(folder)) throw error;
  } finally {
    fs.rmSync(work, { recursive: true, force: true });
  }
  return folder;
}

export const releaseCli = async (commit: string) => join(await buildRelease(commit), 'bin/odo.cjs');

/** A release's own command tree and parser. Unlike its help, they include what is hidden. */
export async function loadCommandLine(root: string) {
  const load = (path) => import(join(root, 'src/cli', path));
  const files = fs.readdirSync(join(root, 'src/cli/commands'), { recursive: true }) as string[];
  const modules = await Promise.all(
    files.filter((file) => file.endsWith('.ts')).map((file) => load(`commands/${file}`)),
  );
  const [tree, flags, parser] = await Promise.all(['tree.ts', 'global-flags.ts', 'parse.ts'].map(load));
  const commands = tree.buildTree(modules.flatMap((module) => module.default));

  /** Every sequence of words that names a command or a group, aliases included. */
  const spellings = (node = commands, words = []) => [
    { words, command: node.command },
    ...[...node.children].flatMap(([word, child]) => spellings(child, [...words, word])),
  ];

  async function parse(argv: string[]) {
    const { node, words } = tree.resolveCommand(commands, argv);
    const line = await parser.parseLine(node.command, words);
    await parser.checkArguments(node.command, line.args);
    return { path: node.command.path, ...line };
  }
  const commandOf = (argv: string[]) => tree.resolveCommand(commands, argv).node.command;
  return { spellings: spellings(), parse, commandOf, flagsOf: flags.flagsOf, longName: flags.longName };
}
