import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { ConnectionError, messageOf, UserError } from '../../base/errors.js';
import { readIfPresent } from '../../base/files.js';
import { findProgram } from '../../base/launch.js';
import { runProgram, startProgram } from '../../base/program.js';
import { shellQuote } from '../../base/shell.js';
import { SYSTEM } from '../../base/system.js';
import type { ExecOptions, ExecStream } from '../platform.js';

export interface HostProgram extends ExecOptions {
  argv: string[];
  /** The environment of a `local` container. As in any container, its PATH is where the program is looked up. */
  env?: NodeJS.ProcessEnv;
  cwd?: string;
  /** It is an engine's client, which passes its terminal's size on to a container. */
  relaysTerminal?: boolean;
  /** Returns an error if the engine failed rather than the program, judging by the start of each output. */
  explain?: (code: number, errorOutput: string, output: string) => Error | undefined;
}

const KEPT_OUTPUT = 2000;
// Of the sizes that reach it together, Podman's conmon applies only the first, and stty sets columns and rows as two
// changes. Nothing reports the loss, so the client is told to send the size again after these delays.
const RESEND_SIZE_MS = [50, 500, 5000];

/** Node has no pseudo-terminals, so odo gets one from `script`, which macOS and most Linux systems have. */
export function canAllocateTerminal(): boolean {
  return findProgram('script') !== undefined;
}

/** Runs a program of this machine as an exec stream. */
export function execOnHost(program: HostProgram): ExecStream {
  const { terminal, signal, explain } = program;
  const [name = '', ...rest] = program.argv;
  // The shell inside a terminal would look the name up by its own rules.
  const argv = program.env ? program.argv : [findProgram(name) ?? name, ...rest];
  const pty = terminal && canAllocateTerminal() ? allocateTerminal({ ...program, argv }, terminal) : undefined;
  const env = { ...(program.env ?? process.env), ...(pty && { SHELL: '/bin/sh' }) };
  // The child gets its own process group, so that Ctrl-C reaches only odo, which then closes the stream.
  const child = startProgram(pty?.argv ?? program.argv, {
    env,
    onOwnPath: !!program.env && !pty,
    cwd: program.cwd,
    detached: !SYSTEM.isWindows,
  });

  // Buffer the output, because Node discards it if nothing is reading when the child exits.
  const [stdout, stderr] = [new PassThrough(), new PassThrough()];
  let [errorOutput, output] = ['', ''];
  child.stdin.on('error', () => {});
  child.stdout.pipe(stdout, { end: false });
  child.stderr.pipe(terminal ? stdout : stderr, { end: false });
  child.stdout.once('data', (chunk: Buffer) => (output = chunk.toString('utf8', 0, KEPT_OUTPUT)));
  (pty ? child.stdout : child.stderr).on('data', (chunk: Buffer) => {
    if (errorOutput.length < KEPT_OUTPUT) errorOutput += chunk.toString('utf8', 0, KEPT_OUTPUT);
  });

  const close = (): void => {
    child.kill();
    for (const stream of [child.stdin, child.stdout, child.stderr]) stream.destroy();
    child.unref();
    settle(new ConnectionError('The exec stream was closed.'));
  };
  let settle: (outcome: number | Error) => void;
  const exited = new Promise<number>((resolve, reject) => {
    settle = (outcome) => {
      signal?.removeEventListener('abort', close);
      pty?.dispose();
      stdout.end();
      stderr.end();
      if (typeof outcome === 'number') resolve(outcome);
      else reject(outcome);
    };
  });
  exited.catch(() => {});
  signal?.addEventListener('abort', close);
  child.on('error', (cause) =>
    settle(new UserError(`Cannot start "${child.spawnfile}": ${messageOf(cause)}`, { cause })),
  );
  child.on('close', (code, killedBy) => {
    if (code === null) settle(new ConnectionError(`The program was ended by ${killedBy}.`));
    else settle(explain?.(code, errorOutput, output) ?? code);
  });

  return { stdin: child.stdin, stdout, stderr, exited, canCloseStdin: true, close, resize: pty?.resize ?? (() => {}) };
}

interface PseudoTerminal {
  argv: string[];
  resize: (columns: number, rows: number) => void;
  dispose: () => void;
}

function allocateTerminal(program: HostProgram, size: { columns: number; rows: number }): PseudoTerminal {
  const nameFile = join(tmpdir(), `odo-terminal-${randomUUID()}`);
  const setUp = `echo "$(tty) $$" >${shellQuote(nameFile)}; stty cols ${size.columns} rows ${size.rows}`;
  const line = `${setUp}; exec ${program.argv.map(shellQuote).join(' ')}`;
  let resized = Promise.resolve();
  let resends: NodeJS.Timeout[] = [];

  async function setSize(columns: number, rows: number): Promise<void> {
    const [device, pid] = readIfPresent(nameFile)?.toString().trim().split(' ') ?? [];
    if (!device) return;
    resends.forEach(clearTimeout);
    await runProgram(['stty', SYSTEM.hasBsdTools ? '-f' : '-F', device, 'cols', `${columns}`, 'rows', `${rows}`]);
    if (!program.relaysTerminal || !fs.existsSync(nameFile)) return;
    resends = RESEND_SIZE_MS.map((delayMs) => setTimeout(announceSize, delayMs, Number(pid)).unref());
  }

  return {
    // BSD's script refuses a socket as its input, and Node's pipes are sockets. On one, bash would read .bashrc.
    argv: SYSTEM.hasBsdTools
      ? ['bash', '--norc', '-c', 'exec script -q /dev/null sh -c "$0" < <(cat 2>/dev/null)', line]
      : ['script', '-qefc', line, '/dev/null'],
    resize(columns, rows) {
      // One at a time, so that the last size wins. stty fails when the program has just ended.
      resized = resized.then(() => setSize(columns, rows)).catch(() => {});
    },
    dispose() {
      resends.forEach(clearTimeout);
      fs.rmSync(nameFile, { force: true });
    },
  };
}

function announceSize(pid: number): void {
  try {
    process.kill(pid, 'SIGWINCH');
  } catch {
    // The program has ended.
  }
}
