import type { Devfile } from '../../devfile/model.js';
import { containersOf, leafCommands, mountsSources, selectCommand } from '../../devfile/query.js';
import { sourcePaths } from '../layout.js';

const HOST = '127.0.0.1';
const LOCAL_ROOT = '${workspaceFolder}';

interface Debugger {
  /** Matches the debug command or the language. */
  sign: RegExp;
  settings(port: number, remoteRoot: string): object;
}

const DEBUGGERS: Debugger[] = [
  {
    sign: /--inspect|\b(node(\.?js)?|npm|javascript|typescript)\b/i,
    settings: (port, remoteRoot) => ({
      type: 'node',
      address: HOST,
      port,
      localRoot: LOCAL_ROOT,
      remoteRoot,
      restart: true,
    }),
  },
  { sign: /jdwp|\b(java|kotlin|scala|mvn|gradle)\b/i, settings: (port) => ({ type: 'java', hostName: HOST, port }) },
  {
    sign: /\b(debugpy|python3?)\b/i,
    settings: (port, remoteRoot) => ({
      type: 'debugpy',
      connect: { host: HOST, port },
      pathMappings: [{ localRoot: LOCAL_ROOT, remoteRoot }],
    }),
  },
  {
    sign: /\b(dlv|go|golang)\b/i,
    settings: (port, to) => ({
      type: 'go',
      mode: 'remote',
      host: HOST,
      port,
      substitutePath: [{ from: LOCAL_ROOT, to }],
    }),
  },
];

/** A VS Code launch entry that attaches to a forwarded debug port. Nothing for a language with no known debugger. */
export function attachEntry(devfile: Devfile, port: number): object | undefined {
  const debug = selectCommand(devfile, 'debug') ?? selectCommand(devfile, 'run');
  const exec = debug && leafCommands(devfile, debug).findLast((command) => command.exec)?.exec;
  const clues = [devfile.metadata?.language, devfile.metadata?.projectType, exec?.commandLine];
  const [found] = clues.flatMap((clue) => DEBUGGERS.filter(({ sign }) => sign.test(String(clue))));
  const containers = containersOf(devfile).filter(({ container }) => mountsSources(container));
  const target = containers.find(({ name }) => name === exec?.component) ?? containers[0];
  if (!found || !target) return undefined;
  const { projectSource } = sourcePaths(devfile, target.container);
  return { name: 'odo: attach', request: 'attach', ...found.settings(port, projectSource) };
}
