import { accessSync, constants, statSync } from 'node:fs';
import { posix, win32 } from 'node:path';
import { UserError } from './errors.js';
import { SYSTEM } from './system.js';

// How a program's name becomes a process on each system. Left to itself, Node also looks in the current folder on
// Windows, follows relative PATH entries, and cannot start a batch file. cross-spawn searches the current folder too,
// and its quoting does not survive a batch file that passes `%*` on.

/** The machine, which tests replace. */
export interface Host {
  windows: boolean;
  env: NodeJS.ProcessEnv;
  isProgram(path: string): boolean;
}

/** The arguments for `spawn`. */
export interface Launch {
  file: string;
  args: string[];
  options: { env: NodeJS.ProcessEnv; argv0?: string; windowsVerbatimArguments?: boolean };
}

export const NOT_INSTALLED = 'it is not installed, or not on the PATH';
const POSIX_DEFAULT_PATH = '/usr/bin:/bin';
const WINDOWS_EXTENSIONS = ['.com', '.exe', '.bat', '.cmd'];

export class MissingProgramError extends UserError {
  constructor(
    program: string,
    /** Completes "Cannot run PROGRAM: …". */
    readonly reason: string,
  ) {
    super(`Cannot run ${program}: ${reason}.`);
  }
}

const THIS_HOST: Host = {
  windows: SYSTEM.isWindows,
  env: process.env,
  isProgram(path) {
    try {
      accessSync(path, constants.X_OK);
      return statSync(path).isFile();
    } catch {
      return false;
    }
  },
};

/** Only absolute entries count: any other would let a cloned repository supply the program. */
function foldersOf(searchPath: string | undefined, { windows }: Host): string[] {
  if (!windows) return (searchPath ?? POSIX_DEFAULT_PATH).split(':').filter((folder) => posix.isAbsolute(folder));
  const entries = (searchPath ?? '').match(/(?:"[^"]*"|[^;"])+/g) ?? [];
  // `C:bin` and `\bin` depend on the current folder or drive.
  return entries.map((entry) => entry.replaceAll('"', '')).filter((folder) => /^([a-z]:[\\/]|[\\/]{2})/i.test(folder));
}

function fileNamesOf(name: string, { windows, env }: Host): string[] {
  if (!windows || WINDOWS_EXTENSIONS.includes(win32.extname(name).toLowerCase())) return [name];
  const preferred = (env.PATHEXT ?? '').toLowerCase().split(';');
  const extensions = new Set([...preferred.filter((one) => WINDOWS_EXTENSIONS.includes(one)), ...WINDOWS_EXTENSIONS]);
  return [...extensions].map((extension) => name + extension);
}

function isPath(name: string, { windows }: Host): boolean {
  return (windows ? /[\\/:]/ : /\//).test(name);
}

/** Finds a program on the PATH, and never in the current folder. A path is only given its extension on Windows. */
export function findProgram(name: string, searchPath?: string, host = THIS_HOST): string | undefined {
  const paths = host.windows ? win32 : posix;
  const files = fileNamesOf(name, host);
  const candidates = isPath(name, host)
    ? files
    : foldersOf(searchPath ?? host.env.PATH, host).flatMap((folder) => files.map((file) => paths.join(folder, file)));
  return candidates.find((path) => host.isProgram(path));
}

/**
 * Quotes one argument for cmd.exe and for the program that a batch file hands it to. A doubled quote keeps cmd.exe
 * inside the quoted text. `%cd:~,%` expands to nothing, and keeps a `%` before it from starting a variable's name.
 */
function quoteForBatch(argument: string): string {
  if (/^[\w#$*+\-./:?@\\]+$/.test(argument)) return argument;
  const escaped = argument.replace(/(\\*)("|$)/g, '$1$1$2$2').replaceAll('%', '%%cd:~,%');
  return `"${escaped}"`;
}

function throughCmd(file: string, args: string[], env: NodeJS.ProcessEnv, host: Host): Launch {
  if (args.some((argument) => /[\r\n]/.test(argument))) {
    throw new UserError(`Cannot run ${file}: a batch file cannot take an argument with a line break.`);
  }
  const line = [`"${file.replaceAll('%', '%%cd:~,%')}"`, ...args.map(quoteForBatch)].join(' ');
  return {
    file: win32.join(host.env.SystemRoot ?? 'C:\\Windows', 'System32', 'cmd.exe'),
    args: ['/d', '/e:on', '/v:off', '/s', '/c', `"${line}"`],
    // Without the variable, the batch file would look for its own commands in the current folder first.
    options: { env: { ...env, NoDefaultCurrentDirectoryInExePath: '1' }, windowsVerbatimArguments: true },
  };
}

/**
 * Prepares a program for `spawn`, with its arguments as text. It is looked up on odo's own PATH, whatever its
 * environment holds, and a `MissingProgramError` is thrown if it is not there.
 */
export function prepareLaunch(argv: readonly string[], env = process.env, host = THIS_HOST): Launch {
  const [name = '', ...args] = argv;
  // `spawn` gives the exact reason why a path cannot be run.
  const file = findProgram(name, undefined, host) ?? (isPath(name, host) ? name : undefined);
  if (!file) throw new MissingProgramError(name, NOT_INSTALLED);
  if (!host.windows) return { file, args, options: { env, argv0: name } };
  return /\.(bat|cmd)$/i.test(file)
    ? throughCmd(win32.normalize(file), args, env, host)
    : { file, args, options: { env } };
}
