import {
  type ChildProcess,
  type ChildProcessWithoutNullStreams,
  spawn,
  type SpawnOptions,
  type SpawnOptionsWithoutStdio,
  spawnSync,
} from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { hasCode, messageOf, UserError } from './errors.js';
import { MissingProgramError, NOT_INSTALLED, prepareLaunch } from './launch.js';
import { inMebibytes } from './limits.js';
import { eachLine } from './lines.js';
import { SYSTEM } from './system.js';
import { trace } from './trace.js';

export type LineListener = (text: string, stream: 'stdout' | 'stderr') => void;

export interface ProgramOptions {
  signal?: AbortSignal;
  cwd?: string;
  /** Added to odo's own environment. `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  input?: string;
  /** The standard streams that the program inherits, so that it can prompt the user. */
  inherit?: { stdin: boolean; stderr: boolean };
  /** Runs the program without a controlling terminal, so that it cannot prompt. */
  withoutTerminal?: boolean;
  /** Receives the output line by line. The result's `stdout` and `stderr` are then empty. */
  onLine?: LineListener;
  /** Receives stderr as it comes, including a prompt that ends no line. */
  onErrorOutput?: (text: string) => void;
  /**
   * Called first on abort, and returns true if the program will now exit by itself. Setting it gives the program its
   * own process group.
   */
  stop?: (pid: number) => boolean;
}

export interface ProgramResult {
  code: number;
  /** The signal that ended it, if one did. */
  killedBy?: NodeJS.Signals;
  stdout: string;
  stderr: string;
  /** The last lines of stderr, and with `onLine` of stdout too. */
  tail: string;
}

/** Set inside a git hook, these would point our git commands at the repository that the hook runs for. */
export const REPOSITORY_VARIABLES = [
  'GIT_DIR',
  'GIT_WORK_TREE',
  'GIT_INDEX_FILE',
  'GIT_OBJECT_DIRECTORY',
  'GIT_COMMON_DIR',
];

const MAX_OUTPUT_BYTES = 64 * 2 ** 20;
const TAIL_LINES = 20;
const KILL_AFTER_MS = 10_000;

function cannotRun(program: string, error: unknown): MissingProgramError {
  const reason = hasCode(error, 'ENOENT') ? NOT_INSTALLED : messageOf(error);
  return new MissingProgramError(program, reason);
}

/** Forwards a program's output line by line, and keeps the last lines to explain a failure. */
export class OutputTail {
  private readonly lines: string[] = [];

  constructor(private readonly onLine?: LineListener) {}

  follow(output: Readable, stream: 'stdout' | 'stderr'): Promise<void> {
    return eachLine(output, (line) => {
      const text = stripVTControlCharacters(line);
      this.lines.push(text);
      if (this.lines.length > TAIL_LINES) this.lines.shift();
      this.onLine?.(text, stream);
    });
  }

  get text(): string {
    return this.lines.join('\n').trim();
  }
}

interface Lookup {
  /** For a process of a `local` container: as in any container, it is looked up on the PATH of its own `env`. */
  onOwnPath?: boolean;
}

/** Starts a program whose streams the caller handles. Its name is looked up as `prepareLaunch` says. */
export function startProgram(
  argv: readonly string[],
  options: SpawnOptionsWithoutStdio & Lookup,
): ChildProcessWithoutNullStreams;
export function startProgram(argv: readonly string[], options: SpawnOptions & Lookup): ChildProcess;
export function startProgram(argv: readonly string[], { onOwnPath, ...options }: SpawnOptions & Lookup): ChildProcess {
  if (onOwnPath) return spawn(argv[0] ?? '', argv.slice(1), options);
  const launch = prepareLaunch(argv, options.env);
  return spawn(launch.file, launch.args, { ...options, ...launch.options });
}

/** Runs a local program without a shell. On abort, the program gets time to clean up before it is killed. */
export async function runProgram(argv: readonly string[], options: ProgramOptions = {}): Promise<ProgramResult> {
  const [program = ''] = argv;
  const { signal, cwd, env, input, inherit, withoutTerminal, onLine, onErrorOutput, stop } = options;
  signal?.throwIfAborted();
  trace(`running ${program}`);
  const child = startProgram(argv, {
    env: { ...process.env, ...env },
    cwd,
    stdio: [inherit?.stdin ? 'inherit' : 'pipe', 'pipe', inherit?.stderr ? 'inherit' : 'pipe'],
    detached: !!stop || (withoutTerminal && !SYSTEM.isWindows),
    windowsHide: !inherit,
  });
  // A program's children may keep its streams open after it has ended.
  const dropOutput = (): void => {
    child.stdout?.destroy();
    child.stderr?.destroy();
  };
  const interrupt = (): void => {
    if (child.exitCode !== null || child.signalCode !== null) return dropOutput();
    if (!child.pid || !stop?.(child.pid)) child.kill('SIGTERM');
    child.once('exit', dropOutput);
    setTimeout(() => child.kill('SIGKILL'), KILL_AFTER_MS).unref();
  };
  signal?.addEventListener('abort', interrupt);
  try {
    const whole = { stdout: '', stderr: '' };
    let isTooLong = false;
    const keep = (name: keyof typeof whole, text: string): void => {
      if (whole[name].length <= MAX_OUTPUT_BYTES) return void (whole[name] += text);
      isTooLong = true;
      dropOutput();
      interrupt();
    };
    const tail = new OutputTail(onLine);
    child.stdin?.on('error', () => undefined).end(input);
    const reads = (['stdout', 'stderr'] as const).map(async (name) => {
      const stream = child[name]?.setEncoding('utf8');
      if (!onLine) stream?.on('data', (text: string) => keep(name, text));
      if (onErrorOutput && name === 'stderr') stream?.on('data', onErrorOutput);
      if (stream && (onLine ?? name === 'stderr')) await tail.follow(stream, name);
    });
    const [code, killedBy] = (await once(child, 'close')) as [number | null, NodeJS.Signals | null];
    signal?.throwIfAborted();
    if (isTooLong) throw new UserError(`${program} printed more than ${inMebibytes(MAX_OUTPUT_BYTES)}.`);
    await Promise.all(reads);
    return { code: code ?? 1, killedBy: killedBy ?? undefined, ...whole, tail: tail.text };
  } catch (error) {
    throw hasCode(error, 'ENOENT', 'EACCES') ? cannotRun(program, error) : error;
  } finally {
    signal?.removeEventListener('abort', interrupt);
  }
}

/** As `runProgram`, for a quick program whose answer synchronous code needs. */
export function runProgramSync(
  argv: readonly string[],
  { cwd, env, timeoutMs }: Pick<ProgramOptions, 'cwd' | 'env'> & { timeoutMs: number },
): Pick<ProgramResult, 'code' | 'stdout' | 'stderr'> {
  const [program = ''] = argv;
  trace(`running ${program}`);
  const launch = prepareLaunch(argv, { ...process.env, ...env });
  const { error, status, stdout, stderr } = spawnSync(launch.file, launch.args, {
    ...launch.options,
    cwd,
    encoding: 'utf8',
    timeout: timeoutMs,
    maxBuffer: Infinity,
    windowsHide: true,
  });
  if (error) throw cannotRun(program, error);
  return { code: status ?? 1, stdout, stderr };
}
