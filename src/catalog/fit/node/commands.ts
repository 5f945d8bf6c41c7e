import { type ScriptProgram, textOf } from '../programs.js';
import type { ProjectFolder } from '../project.js';
import { ALL_BUT_DOCS, DEBUG_ADDRESS, joinWords, pathWord, type Server, word } from '../recipe.js';
import { knownDevServer } from './dev-servers.js';
import { type PackageManager, runScript } from './managers.js';
import type { PackageJson } from './manifest.js';
import { type Start, usualEntry } from './start.js';

export interface NodeProject {
  project: ProjectFolder;
  manifest: PackageJson;
  manager: PackageManager;
  start: Start;
}

const INSPECT = `--inspect="${DEBUG_ADDRESS}"`;
const NODE_WATCH_OR_INSPECT = /^--(watch(-path=.*|-preserve-output)?|inspect.*)$/;
/** These start the application in a child process, so an inspector given to them would be theirs. */
const WRAPPERS = ['nodemon', 'ts-node', 'ts-node-dev', 'tsnd', 'node-dev'];

/** The flags that tell the dev server where to listen, if they can reach it. */
export function listenFlags({ server, last }: Start): string {
  if (!server?.listenFlags || !last || knownDevServer(last) !== server) return '';
  const isGiven = (flag: string): boolean => {
    const name = flag.split(' ')[0]!;
    return last.args.some((arg) => arg.split('=')[0] === name || (name === '--port' && arg === '-p'));
  };
  return server.listenFlags.filter((flag) => server.lastFlagWins ?? !isGiven(flag)).join(' ');
}

/** The script's own `PORT` is left out: the container has it, and `local` may have to change it. */
function withEnv({ env }: ScriptProgram, commandLine: string): string {
  const variables = env.filter((assignment) => !assignment.startsWith('PORT='));
  return joinWords(variables.length > 0 && 'env', ...variables, commandLine);
}

/** A plain `node …` script runs without the package manager, which would add its own start-up to every restart. */
export function nodeLine(manager: PackageManager, program: ScriptProgram, ...flags: string[]): string {
  const args = program.args.filter((arg) => !NODE_WATCH_OR_INSPECT.test(arg)).map(word);
  return withEnv(program, joinWords(manager.resolvesModules && manager.program, 'node', ...flags, ...args));
}

export const isPlainNode = (program: ScriptProgram | undefined): program is ScriptProgram & { name: 'node' } =>
  program?.name === 'node' && !program.args.includes('--watch-path');

/** The command line, without `exec`. */
export function startLine({ manager, start }: NodeProject): string {
  if (isPlainNode(start.plain)) return nodeLine(manager, start.plain);
  return runScript(manager, start.script ?? 'start', listenFlags(start));
}

function served({ server }: Start, commandLine: string): Server {
  return { commandLine: `exec ${commandLine}`, restartOn: server?.restartOn ?? ALL_BUT_DOCS, reloadsItself: !!server };
}

const restarted = (commandLine: string): Server => served({ programs: [] }, commandLine);

export const nodeRunCommand = (node: NodeProject): Server => served(node.start, startLine(node));

function withoutWrapper(
  { project, manifest, manager, start }: NodeProject,
  wrapper: ScriptProgram,
): Server | undefined {
  const entry = start.entry ?? usualEntry(project, manifest);
  if (!entry) return undefined;
  const preloads = wrapper.args.flatMap((arg, index) =>
    ['-r', '--require'].includes(arg) ? wrapper.args.slice(index, index + 2).map(word) : [],
  );
  const loader = manifest.dependencies.has('tsx') ? '--import tsx' : '-r ts-node/register';
  const flags = [INSPECT, ...(entry.endsWith('ts') ? [loader] : []), ...preloads, pathWord(entry)];
  return restarted(nodeLine(manager, { env: start.plain?.env ?? [], name: 'node', args: [] }, ...flags));
}

/** Next.js serves from a child process, whose inspector takes the port after its parent's. */
const NEXT_INSPECT = '--inspect="127.0.0.1:$((DEBUG_PORT - 1))"';

/** The inspector has to be that of the process which runs the application's code. */
export function debugCommand(node: NodeProject): Server {
  const { manifest, manager, start } = node;
  const { plain, last, script = 'start' } = start;
  if (/DEBUG_PORT|5858/.test(manifest.scripts.get('debug') ?? '')) return restarted(runScript(manager, 'debug'));
  if (isPlainNode(plain)) return restarted(nodeLine(manager, plain, INSPECT));
  if (last && /^nest start\b/.test(textOf(last))) {
    return served(start, runScript(manager, script, `--debug "${DEBUG_ADDRESS}"`));
  }
  if (last && /^fastify start\b/.test(textOf(last))) {
    return served(start, runScript(manager, script, '--debug --debug-host 127.0.0.1 --debug-port "$DEBUG_PORT"'));
  }
  if (plain?.name === 'tsx') {
    const tsx = manager.resolvesModules ? `${manager.program} run tsx` : 'node_modules/.bin/tsx';
    const args = plain.args.toSpliced(plain.args[0] === 'watch' ? 1 : 0, 0, INSPECT);
    return served(start, withEnv(plain, joinWords(tsx, ...args)));
  }
  const wrapper = start.programs.find(({ name }) => WRAPPERS.includes(name));
  const unwrapped = wrapper && withoutWrapper(node, wrapper);
  if (unwrapped) return unwrapped;

  const inspect = start.server?.name === 'Next.js' ? NEXT_INSPECT : INSPECT;
  const flags = listenFlags(start);
  if (manager.resolvesModules && plain) {
    return served(start, withEnv(plain, joinWords(manager.program, 'run', inspect, textOf(plain), flags)));
  }
  // npm sets NODE_OPTIONS for the script alone. In the environment, the package manager itself would take the port.
  return served(start, joinWords('npm run', word(script), `--node-options=${inspect}`, flags && `-- ${flags}`));
}
