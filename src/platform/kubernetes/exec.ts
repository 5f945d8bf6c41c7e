import { Readable, Writable } from 'node:stream';
import { ConnectionError, UserError } from '../../base/errors.js';
import type { Api } from '../../cluster/api.js';
import { parseStatus } from '../../cluster/errors.js';
import { openSocket, socketWriter, type ClusterSocket } from '../../cluster/socket.js';
import type { ExecOptions, ExecStream } from '../platform.js';

const CHANNEL = { stdin: 0, stdout: 1, stderr: 2, status: 3, resize: 4, close: 255 };
const V5 = 'v5.channel.k8s.io';
const V4 = 'v4.channel.k8s.io';
/** containerd has many ways to say that a container has ended. Most end in "not found", but none names an executable. */
const CONTAINER_HAS_ENDED = /failed to (load task|find container)|^(?!.*executable).*not found\s*$/s;

function outcomeOf(statusText: string, container: string, program: string | undefined): number | Error {
  const { status, message = '', details } = parseStatus(statusText);
  if (status === 'Success') return 0;
  const exitCode = details?.causes?.find(({ reason }) => reason === 'ExitCode')?.message;
  if (exitCode) return Number(exitCode);
  const reason = /exec(?::| ).*(not found|no such file|permission denied|is a directory|format error).*/i.exec(message);
  if (!reason || CONTAINER_HAS_ENDED.test(message))
    return new ConnectionError(`The command in the container "${container}" was interrupted: ${message}`);
  return new UserError(`Cannot start "${program}" in the container "${container}": ${reason[1]}.`, {
    detail: message,
    hint: 'Check that the image has this program.',
  });
}

function resize(socket: ClusterSocket, columns: number, rows: number): void {
  socket.signal(CHANNEL.resize, Buffer.from(JSON.stringify({ Width: columns, Height: rows })));
}

export async function execInPod(
  api: Api,
  podPath: string,
  container: string,
  argv: string[],
  { terminal, signal }: ExecOptions = {},
): Promise<ExecStream> {
  const socket = await openSocket(api, {
    path: `${podPath}/exec`,
    query: { container, command: argv, stdin: true, stdout: true, stderr: !terminal, tty: Boolean(terminal) },
    protocols: [V5, V4],
    signal,
  });
  const canCloseStdin = socket.protocol === V5;
  const stdin = new Writable({
    ...socketWriter((parts) => socket.send(CHANNEL.stdin, parts)),
    final(done) {
      if (canCloseStdin) socket.signal(CHANNEL.close, Buffer.of(CHANNEL.stdin));
      done();
    },
  }).on('error', () => undefined);

  const full = new Set<Readable>();
  const output = (): Readable => {
    const relieve = (): void => {
      full.delete(stream);
      if (full.size === 0) socket.resume();
    };
    const stream: Readable = new Readable({ highWaterMark: 64 * 1024, read: relieve }).on('close', relieve);
    return stream;
  };
  const [stdout, stderr] = [output(), output()];

  const abort = (): void => socket.close(signal?.reason as Error);
  const exited = new Promise<number>((resolve, reject) => {
    let outcome: number | Error | undefined;
    socket.start({
      onMessage(message) {
        if (message.length < 2) return;
        if (message[0] === CHANNEL.status) {
          outcome = outcomeOf(message.toString('utf8', 1), container, argv[0]);
          return socket.close();
        }
        const stream = message[0] === CHANNEL.stdout ? stdout : stderr;
        if (stream.destroyed || stream.push(message.subarray(1))) return;
        full.add(stream);
        socket.pause();
      },
      onEnd(error) {
        signal?.removeEventListener('abort', abort);
        stdout.push(null);
        stderr.push(null);
        outcome ??=
          error ?? new ConnectionError(`The stream to the container "${container}" ended with no exit status.`);
        if (typeof outcome === 'number') resolve(outcome);
        else reject(outcome);
      },
    });
  });
  exited.catch(() => undefined);
  signal?.addEventListener('abort', abort);
  if (signal?.aborted) abort();
  if (terminal) resize(socket, terminal.columns, terminal.rows);

  return {
    stdin,
    stdout,
    stderr,
    exited,
    canCloseStdin,
    resize: (columns, rows) => terminal && resize(socket, columns, rows),
    close: () => socket.close(),
  };
}
