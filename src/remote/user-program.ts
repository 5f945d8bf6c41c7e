import { randomBytes } from 'node:crypto';
import { PassThrough, Transform, type Readable, type Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { UserError } from '../base/errors.js';
import { shellQuote } from '../base/shell.js';
import type { ContainerRef, ExecStream, Platform } from '../platform/platform.js';
import { lacksShell, stopProcess } from './channel.js';
import { withoutMark } from './end-mark.js';
import { compact } from './shell-text.js';
import wrapper from './shell/exec.sh?text';

export interface ProgramStreams {
  stdin: Readable;
  stdout: Writable;
  stderr: Writable;
  terminal?: {
    size(): { columns: number; rows: number };
    onResize(listener: () => void): void;
    setRawMode(raw: boolean): void;
  };
}

export interface UserProgram {
  argv: string[];
  /** Absolute, or relative to the source folder. */
  workingDir?: string;
  /** The program chooses its folder itself. */
  staysInImageFolder?: boolean;
}

/** An image that has files of its own in its working directory expects programs to start there. */
const ENTER_DEFAULT_FOLDER = [
  'for odo_file in *; do break; done',
  'if [ "$PWD" = / ] || [ "$PWD" = "${PROJECTS_ROOT-}" ] || [ ! -e "$odo_file" ]',
  'then cd "${PROJECT_SOURCE:-.}" 2>/dev/null || true',
  'fi',
].join('; ');

function enterScript(workingDir: string | undefined): string {
  if (workingDir === undefined) return ENTER_DEFAULT_FOLDER;
  const folder = shellQuote(workingDir.startsWith('/') ? workingDir : `./${workingDir}`);
  const complaint = shellQuote(`odo: the container has no folder ${workingDir}`);
  return `cd "\${PROJECT_SOURCE:-.}" 2>/dev/null; cd ${folder} 2>/dev/null || { printf '%s\\n' ${complaint} >&2; false; }`;
}

/** Reads the wrapper's first line, and leaves the rest. Nothing if the stream ends without one. */
function readPid(stdout: Readable): Promise<number | undefined> {
  return new Promise((resolve) => {
    let seen = Buffer.alloc(0);
    const onData = (bytes: Buffer): void => {
      seen = Buffer.concat([seen, bytes]);
      const end = seen.indexOf('\n');
      if (end === -1) return;
      stdout
        .off('data', onData)
        .pause()
        .unshift(seen.subarray(end + 1));
      resolve(Number(seen.toString('latin1', 0, end)) || undefined);
    };
    stdout
      .on('data', onData)
      .on('close', () => resolve(undefined))
      .on('end', () => resolve(undefined));
  });
}

function countedPieces(): Transform {
  return new Transform({
    transform: (bytes: Buffer, _encoding, done) => done(null, Buffer.concat([Buffer.from(`${bytes.length}\n`), bytes])),
    flush: (done) => done(null, '0\n'),
  });
}

/** The program's own streams within the wrapper's. Its input ends when the wrapper says that it has ended. */
function unwrap(stream: ExecStream, source: Readable): ExecStream {
  const mark = `odo-${randomBytes(8).toString('hex')}`;
  stream.stdin.write(`${stream.canCloseStdin ? 'plain' : 'counted'} ${mark}\n`);
  const stdin = stream.canCloseStdin ? new PassThrough() : countedPieces();
  stdin.pipe(stream.stdin, { end: stream.canCloseStdin });
  const endInput = (): void => {
    source.unpipe(stdin);
    stdin.end();
  };
  const stderr = stream.stderr.pipe(withoutMark(Buffer.from(`\x1e${mark}`), endInput));
  return { ...stream, stdin, stderr, canCloseStdin: true };
}

async function attach(stream: ExecStream, { stdin, stdout, stderr, terminal }: ProgramStreams): Promise<number> {
  terminal?.onResize(() => stream.resize(terminal.size().columns, terminal.size().rows));
  terminal?.setRawMode(true);
  stdin.pipe(stream.stdin, { end: stream.canCloseStdin });
  stream.stdout.pipe(stdout, { end: false });
  stream.stderr.pipe(stderr, { end: false });
  try {
    const status = await stream.exited;
    await Promise.allSettled([finished(stream.stdout), finished(stream.stderr)]);
    return status;
  } finally {
    stdin.unpipe(stream.stdin);
    terminal?.setRawMode(false);
    stream.close();
  }
}

/** Runs a program of the user's with their streams, and returns its status. The signal stops it in the container. */
export async function runUserProgram(
  platform: Platform,
  target: ContainerRef,
  { argv, workingDir, staysInImageFolder }: UserProgram,
  streams: ProgramStreams,
  signal: AbortSignal,
): Promise<number> {
  const terminal = streams.terminal?.size();
  const enter = staysInImageFolder ? ':' : enterScript(workingDir);
  const wrapped = ['sh', '-c', compact(wrapper), 'odo', terminal ? 'terminal' : 'pipe', enter, ...argv];
  const stream = await platform.exec(target, wrapped, { terminal }).catch((error: unknown) => {
    if (!lacksShell(error)) throw error;
  });
  const pid = stream && (await readPid(stream.stdout));
  if (!stream || !pid) {
    stream?.stderr.resume();
    await stream?.exited.catch((error: unknown) => {
      if (!lacksShell(error)) throw error;
    });
    if (workingDir && workingDir !== '.') {
      throw new UserError(`Container "${target.container}" has no shell, which --workdir needs.`);
    }
    return attach(await platform.exec(target, argv, { terminal, signal }), streams);
  }

  let stopping: Promise<void> | undefined;
  const stop = (): void => void (stopping = stopProcess(platform, target, pid).then(() => stream.close()));
  if (signal.aborted) stop();
  signal.addEventListener('abort', stop);
  try {
    return await attach(terminal ? stream : unwrap(stream, streams.stdin), streams);
  } finally {
    signal.removeEventListener('abort', stop);
    await stopping;
    signal.throwIfAborted();
  }
}
