import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Readable } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import { hasCode, messageOf, UserError } from './errors.js';
import { eachLine } from './lines.js';
import { trace } from './trace.js';

export type LineListener = (text: string, stream: 'stdout' | 'stderr') => void;

export interface ProgramOptions {
  signal: AbortSignal;
  cwd?: string;
  /** Added to ours. */
  env?: Record<string, string>;
  input?: string;
  onLine?: LineListener;
  /** Tried first when the signal fires; true if the program will now end by itself. It then has a process group of its own. */
  stop?: (pid: number) => boolean;
}

export interface ProgramResult {
  code: number;
  stdout: string;
  /** The last lines of both streams. */
  tail: string;
}

const TAIL_LINES = 20;
const TIDY_UP_MS = 10_000;

export class MissingProgramError extends UserError {}

/** Passes on the lines of a program's output as they come, and keeps the last to explain a failure. */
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

/** Runs a program of this machine, with no shell. When the signal fires, it is given time to tidy up. */
export async function runProgram(argv: readonly string[], options: ProgramOptions): Promise<ProgramResult> {
  const [program = '', ...args] = argv;
  const { signal, cwd, env, input, onLine, stop } = options;
  signal.throwIfAborted();
  trace(`running ${program} ${args[0] ?? ''}`);
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, detached: !!stop, windowsHide: true });
  const kill = (): void => {
    child.kill('SIGKILL');
    child.stdout.destroy();
    child.stderr.destroy();
  };
  const interrupt = (): void => {
    if (!child.pid || !stop?.(child.pid)) child.kill('SIGTERM');
    setTimeout(kill, TIDY_UP_MS).unref();
  };
  signal.addEventListener('abort', interrupt);
  try {
    let stdout = '';
    const tail = new OutputTail(onLine);
    child.stdin.on('error', () => undefined).end(input);
    if (!onLine) child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
    const output = Promise.all([onLine && tail.follow(child.stdout, 'stdout'), tail.follow(child.stderr, 'stderr')]);
    const [code] = (await once(child, 'close')) as [number | null];
    signal.throwIfAborted();
    await output;
    return { code: code ?? 1, stdout, tail: tail.text };
  } catch (error) {
    if (!hasCode(error, 'ENOENT', 'EACCES')) throw error;
    const reason = hasCode(error, 'ENOENT') ? 'it is not installed, or not on the PATH' : messageOf(error);
    throw new MissingProgramError(`Cannot run ${program}: ${reason}.`);
  } finally {
    signal.removeEventListener('abort', interrupt);
  }
}
