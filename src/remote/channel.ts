import { randomBytes } from 'node:crypto';
import { ConnectionError, UserError } from '../base/errors.js';
import { inMebibytes } from '../base/limits.js';
import { eachLine } from '../base/lines.js';
import { NO_SHELL, NO_SHELL_HINT, saysProgramIsMissing } from '../platform/missing-shell.js';
import type { ContainerRef, ExecStream, Platform } from '../platform/platform.js';
import { compact } from './shell-text.js';
import loop from './shell/channel.sh?text';
import { stopCommand } from './supervisor.js';

export type StreamName = 'stdout' | 'stderr';

export interface Reply {
  status: number;
  /** Empty when the request has an `onLine`. */
  stdout: string[];
  stderr: string[];
}

export interface Request {
  /** Shell text that does not exit. A line break may stand only inside a word made by `shellQuote`. */
  script: string;
  /** The script's input. Only the first request of a frame can have one. */
  payload?: Buffer[];
  onStart?(): void;
  onLine?(text: string, stream: StreamName): void;
  /** Throws to fail the frame. The rest of a frame is skipped after any status but 0. */
  onEnd(reply: Reply): void;
  /** In place of `onEnd`, when the channel fails under it. */
  onBreak?(error: Error): void;
}

interface Frame {
  requests: Request[];
  reply: Reply;
  acknowledged: Set<StreamName>;
  /** Lines of the next request that came on one stream before the other had acknowledged this one. */
  early: [string, StreamName][];
  /** The size of the lines that are kept in memory. */
  keptBytes: number;
  settle(error?: Error): void;
}

/** A shell reads a request one byte at a time, so a longer one travels as a payload. */
const MAX_LINE_BYTES = 8192;
const WRITE_BYTES = 256 * 1024;
/** Room for the names of about half a million files. */
const MAX_ANSWER_BYTES = 64 * 2 ** 20;
/** About what a kept line takes in memory besides its text. */
const LINE_OVERHEAD = 64;

const lengthOf = (parts: Buffer[]): number => parts.reduce((sum, part) => sum + part.length, 0);
const emptyReply = (): Reply => ({ status: 0, stdout: [], stderr: [] });

/** Whether this is how starting `sh` failed because there is none. */
export function lacksShell(error: unknown): boolean {
  return error instanceof UserError && saysProgramIsMissing(`${error.message} ${error.detail}`);
}

function frameScript(requests: Request[]): string {
  const parts = requests.map(({ script, payload }) => {
    const body = payload ? `odo_take ${lengthOf(payload)} | { ${script}; odo_drain $?; }` : `{ ${script}; } </dev/null`;
    return `{ ${body}; odo_ack $?; }`;
  });
  return parts.join(' && ').replaceAll('\n', `'"$odo_nl"'`);
}

/** A shell that stays open in a container. Only its own acknowledgement counts as success. */
export class Channel {
  /** Resolves with the reason when the channel can take no more. */
  readonly closed: Promise<Error>;
  private failure?: Error;
  private frame?: Frame;
  private queue: Promise<unknown> = Promise.resolve();
  private pid = 0;

  private constructor(
    private readonly platform: Platform,
    readonly target: ContainerRef,
    private readonly stream: ExecStream,
    private readonly mark: string,
  ) {
    const read = (name: StreamName): Promise<void> => eachLine(stream[name], (line) => this.receive(line, name));
    const output = Promise.all([read('stdout'), read('stderr')]);
    const ended = async (status: number): Promise<Error> => {
      await output;
      const detail = this.frame?.reply.stderr.join('\n');
      return new ConnectionError(`The shell in container "${target.container}" ended with status ${status}.`, {
        detail,
      });
    };
    this.closed = stream.exited.then(ended, (error: Error) => error).then((error) => this.fail(error));
  }

  /** @param greeting a script that runs at once, saving a round trip; its output is returned */
  static async open(platform: Platform, target: ContainerRef, greeting = ':'): Promise<[Channel, string[]]> {
    const mark = `odo-${randomBytes(8).toString('hex')}`;
    const output: string[] = [];
    const hello: Request = { script: `echo $$; ${greeting}; true`, onEnd: (reply) => output.push(...reply.stdout) };
    try {
      const stream = await platform.exec(target, ['sh', '-c', compact(loop), 'odo', mark, frameScript([hello])]);
      const channel = new Channel(platform, target, stream, mark);
      await channel.expect([hello]);
      channel.pid = Number(output.shift());
      return [channel, output];
    } catch (error) {
      if (!lacksShell(error)) throw error;
      throw new UserError(`Container "${target.container}" ${NO_SHELL}`, {
        hint: NO_SHELL_HINT,
        cause: error,
      });
    }
  }

  get isOpen(): boolean {
    return !this.failure;
  }

  /** Runs requests in order, in one round trip. When the signal fires, what is running is stopped. */
  send(requests: Request[], signal?: AbortSignal): Promise<void> {
    const sent = this.queue.then(async () => {
      signal?.throwIfAborted();
      let stopped: Promise<void> | undefined;
      const stop = (): void => void (stopped = this.stop(signal?.reason as Error));
      signal?.addEventListener('abort', stop);
      try {
        await this.transmit(requests);
      } finally {
        signal?.removeEventListener('abort', stop);
        await stopped;
      }
    });
    this.queue = sent.catch(() => undefined);
    return sent;
  }

  async run(script: string, options: { payload?: Buffer; signal?: AbortSignal } = {}): Promise<Reply> {
    let result = emptyReply();
    await this.send(
      [{ script, payload: options.payload && [options.payload], onEnd: (reply) => (result = reply) }],
      options.signal,
    );
    return result;
  }

  close(): void {
    if (!this.failure && !this.frame) this.stream.stdin.write('exit\n');
    this.fail(new ConnectionError(`The channel to container "${this.target.container}" was closed.`));
  }

  private async transmit(requests: Request[]): Promise<void> {
    let line = frameScript(requests);
    if (line.length > MAX_LINE_BYTES) {
      const script = Buffer.from(line);
      await this.exchange([{ script: '', onEnd() {} }], `odo_long=$(odo_take ${script.length}); odo_ack 0`, [script]);
      line = 'eval "$odo_long"';
    }
    await this.exchange(requests, line, requests[0]?.payload);
  }

  private async exchange(requests: Request[], line: string, payload: Buffer[] = []): Promise<void> {
    if (this.failure) throw this.failure;
    const answered = this.expect(requests);
    const parts = [Buffer.from(`${line}\n`), ...payload];
    for (const part of lengthOf(parts) <= WRITE_BYTES ? [Buffer.concat(parts)] : parts) {
      for (let offset = 0; offset < part.length; offset += WRITE_BYTES) {
        const bytes = part.subarray(offset, offset + WRITE_BYTES);
        await Promise.race([answered, new Promise((resolve) => this.stream.stdin.write(bytes, resolve))]);
      }
    }
    await answered;
  }

  private expect(requests: Request[]): Promise<void> {
    return new Promise((resolve, reject) => {
      const settle = (error?: Error): void => {
        this.frame = undefined;
        if (error) reject(error);
        else resolve();
      };
      this.frame = {
        requests: [...requests],
        reply: emptyReply(),
        acknowledged: new Set(),
        early: [],
        keptBytes: 0,
        settle,
      };
      requests[0]?.onStart?.();
    });
  }

  private receive(line: string, stream: StreamName): void {
    const frame = this.frame;
    const request = frame?.requests[0];
    if (!frame || !request) return;
    if ((frame.acknowledged.has(stream) || !request.onLine) && !this.hasRoomFor(frame, line)) return;
    if (frame.acknowledged.has(stream)) return void frame.early.push([line, stream]);

    const at = line.lastIndexOf(this.mark);
    const status = at === -1 ? undefined : /^ (\d+)$/.exec(line.slice(at + this.mark.length))?.[1];
    const text = status === undefined ? line : line.slice(0, at);
    if (status === undefined || text) {
      if (request.onLine) request.onLine(text, stream);
      else frame.reply[stream].push(text);
    }
    if (status !== undefined && frame.acknowledged.add(stream).size === 2) this.finish(frame, Number(status));
  }

  private hasRoomFor(frame: Frame, line: string): boolean {
    frame.keptBytes += line.length + LINE_OVERHEAD;
    if (frame.keptBytes <= MAX_ANSWER_BYTES) return true;
    const message = `Container "${this.target.container}" answered with more than ${inMebibytes(MAX_ANSWER_BYTES)}.`;
    this.fail(new UserError(message, { hint: 'Ask for fewer files, or check that its shell and utilities work.' }));
    return false;
  }

  private finish(frame: Frame, status: number): void {
    try {
      frame.requests.shift()?.onEnd({ ...frame.reply, status });
    } catch (error) {
      frame.settle(error as Error);
      // The shell goes on with the frame, and its replies would be taken for those of the next.
      if (status === 0 && frame.requests.length > 0) this.close();
      return;
    }
    const next = frame.requests[0];
    if (!next || status !== 0) return frame.settle();
    frame.reply = emptyReply();
    frame.keptBytes = 0;
    frame.acknowledged.clear();
    next.onStart?.();
    for (const [line, stream] of frame.early.splice(0)) this.receive(line, stream);
  }

  private fail(error: Error): Error {
    this.failure ??= error;
    this.frame?.requests[0]?.onBreak?.(this.failure);
    this.frame?.settle(this.failure);
    this.stream.close();
    return this.failure;
  }

  private async stop(reason: Error): Promise<void> {
    const stopping = stopProcess(this.platform, this.target, this.pid);
    // The stream stays until then: a shell that had ended would leave its children with no parent to find them by.
    this.failure ??= reason;
    await stopping;
    this.fail(reason);
  }
}

/** Ends a process of a container, with all that it started. Closing its stream does not. */
export async function stopProcess(platform: Platform, target: ContainerRef, pid: number): Promise<void> {
  try {
    const stream = await platform.exec(target, stopCommand(pid));
    stream.stdout.resume();
    stream.stderr.resume();
    await stream.exited;
  } catch {
    // The container cannot be reached, or has gone and taken the process along.
  }
}
