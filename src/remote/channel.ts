import { randomBytes } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { ConnectionError, UserError } from '../base/errors.js';
import { inMebibytes } from '../base/limits.js';
import { eachLine } from '../base/lines.js';
import { shellQuote } from '../base/shell.js';
import { NO_SHELL, NO_SHELL_HINT, saysProgramIsMissing } from '../platform/missing-shell.js';
import type { ContainerRef, ExecStream, Platform } from '../platform/platform.js';
import { FAR_MS, LinkMeter } from './link-meter.js';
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
  /** Shell functions that the script calls. A channel sends each such text once. */
  library?: string;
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
  /** 0 once the shell is known to have taken the payload. */
  payloadBytes: number;
  reply: Reply;
  acknowledged: Set<StreamName>;
  /** The size of the lines that are kept in memory. */
  keptBytes: number;
  settle(error?: Error): void;
}

/** A shell reads a request one byte at a time, so a longer one travels as a payload. */
const MAX_LINE_BYTES = 1500;
/** The same for a request that has a payload already, where a second one may cost a round trip. */
const MAX_LINE_BYTES_BEFORE_PAYLOAD = 8192;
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

const oneLine = (script: string): string => script.replaceAll('\n', `'"$odo_nl"'`);

function frameScript(requests: Request[]): string {
  const parts = requests.map(({ script, payload }) => {
    const body = payload ? `odo_take ${lengthOf(payload)} | { ${script}; odo_drain $?; }` : `{ ${script}; } </dev/null`;
    return `{ ${body}; odo_ack $?; }`;
  });
  // With a line for each, the shell runs one request before it reads the next. A payload must follow its line, though.
  return parts.map(oneLine).join(requests[0]?.payload ? ' && ' : '\nodo_ok && ');
}

/** A shell that stays open in a container. Only its own acknowledgement counts as success. */
export class Channel {
  /** Resolves with the reason when the channel can take no more. */
  readonly closed: Promise<Error>;
  private failure?: Error;
  /** Those that have been sent and not acknowledged, oldest first. */
  private readonly frames: Frame[] = [];
  /** Lines of the next request that came on one stream before the other had acknowledged this one. */
  private readonly early: [string, StreamName][] = [];
  /** Settles when the last frame has been written, and the next one when it has been answered. */
  private written: Promise<unknown> = Promise.resolve();
  private answered: Promise<unknown> = Promise.resolve();
  /** Whether the shell takes a payload without reading into what follows it. Set once that has been asked. */
  private readsExactly?: Promise<boolean>;
  private prepared?: Promise<unknown>;
  private readonly libraries = new Set<string>();
  private readonly meter = new LinkMeter();
  /** Since the channel was last idle. */
  private busy?: { since: number; acknowledgedBytes: number };
  private stopping?: Promise<void>;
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
      const detail = this.frames[0]?.reply.stderr.join('\n');
      return new ConnectionError(`The shell in container "${target.container}" ended with status ${status}.`, {
        detail,
      });
    };
    this.closed = stream.exited.then(ended, (error: Error) => error).then((error) => this.fail(error));
  }

  /**
   * @param greeting a script that runs at once, saving a round trip; its output is returned
   * @param next is sent without waiting for the greeting's answer. The greeting is part of a URL, so it must be short.
   */
  static async open(
    platform: Platform,
    target: ContainerRef,
    greeting = ':',
    next?: Request,
  ): Promise<[Channel, string[]]> {
    const mark = `odo-${randomBytes(8).toString('hex')}`;
    const output: string[] = [];
    const hello: Request = { script: `echo $$; ${greeting}; true`, onEnd: (reply) => output.push(...reply.stdout) };
    try {
      const stream = await platform.exec(target, ['sh', '-c', compact(loop), 'odo', mark, frameScript([hello])]);
      const channel = new Channel(platform, target, stream, mark);
      const greeted = channel.expect([hello]);
      if (next) channel.send([next], undefined, { overlap: true }).catch(() => undefined);
      await greeted;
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

  /**
   * Runs requests in order, in one round trip. When the signal fires, what is running is stopped.
   * @param overlap sends them while earlier frames are under way, if the shell allows. They run even if those fail.
   */
  async send(requests: Request[], signal?: AbortSignal, { overlap = false } = {}): Promise<void> {
    const stop = (): void => void (this.stopping ??= this.stop(signal?.reason as Error));
    const writing = this.written.then(async () => {
      await this.turn(overlap);
      signal?.throwIfAborted();
      signal?.addEventListener('abort', stop);
      return this.transmit(requests);
    });
    this.written = writing.catch(() => undefined);
    try {
      const { answer } = await writing;
      await answer;
    } finally {
      signal?.removeEventListener('abort', stop);
      await this.stopping;
    }
  }

  /** Call it before a large upload. It learns, without holding the upload up, how far the container is and what it can do. */
  prepareForUploads(): void {
    this.prepared ??= this.written = this.written.then(() => this.probe()).catch(() => undefined);
  }

  /** Whether compressing an upload pays. An answer that takes longer than a near container would tells enough. */
  async hasSlowLink(): Promise<boolean> {
    this.prepareForUploads();
    if (this.meter.seemsFar) await Promise.race([this.prepared?.then(() => this.readsExactly), delay(FAR_MS)]);
    return this.meter.isSlow;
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
    if (!this.failure && this.frames.length === 0) this.stream.stdin.write('exit\n');
    this.fail(new ConnectionError(`The channel to container "${this.target.container}" was closed.`));
  }

  private async probe(): Promise<void> {
    await this.turn(true);
    let isExact = false;
    const useDd: Request = { script: 'odo_use_dd', onEnd: ({ status }) => (isExact = status === 0) };
    // The first request starts no program, so it takes just a round trip.
    await this.transmit([{ script: ':', onEnd() {} }, useDd]);
    this.readsExactly = this.answered.then(() => isExact);
  }

  private async turn(overlap: boolean): Promise<void> {
    const followsPayload = this.frames.some(({ payloadBytes }) => payloadBytes > 0);
    const mayOverlap = overlap && (!followsPayload || (await this.readsExactly));
    if (!mayOverlap) await this.answered;
  }

  /** Resolves when the frame has been written. */
  private async transmit(requests: Request[]): Promise<{ answer: Promise<void> }> {
    const line = this.definitionsFor(requests) + frameScript(requests);
    const payload = requests[0]?.payload;
    if (line.length <= (payload ? MAX_LINE_BYTES_BEFORE_PAYLOAD : MAX_LINE_BYTES)) {
      return this.write(requests, line, payload);
    }
    const script = Buffer.from(line);
    // Each request is in braces, so one that a broken stream cuts short is a syntax error, and does not run.
    if (!payload) return this.write(requests, `eval "$(odo_take ${script.length})"`, [script]);
    await this.write([{ script: '', onEnd() {} }], `odo_long=$(odo_take ${script.length}); odo_ack 0`, [script]);
    await this.turn(true);
    return this.write(requests, 'eval "$odo_long"', payload);
  }

  private definitionsFor(requests: Request[]): string {
    let definitions = '';
    for (const { library } of requests) {
      if (!library || this.libraries.has(library)) continue;
      this.libraries.add(library);
      definitions += `eval ${oneLine(shellQuote(compact(library)))}; `;
    }
    return definitions;
  }

  private async write(requests: Request[], line: string, payload: Buffer[] = []): Promise<{ answer: Promise<void> }> {
    if (this.failure) throw this.failure;
    if (this.frames.length === 0) this.busy = { since: performance.now(), acknowledgedBytes: 0 };
    const answer = this.expect(requests, lengthOf(payload));
    this.answered = answer.catch(() => undefined);
    const parts = [Buffer.from(`${line}\n`), ...payload];
    for (const part of lengthOf(parts) <= WRITE_BYTES ? [Buffer.concat(parts)] : parts) {
      for (let offset = 0; offset < part.length; offset += WRITE_BYTES) {
        const bytes = part.subarray(offset, offset + WRITE_BYTES);
        await Promise.race([answer, new Promise((resolve) => this.stream.stdin.write(bytes, resolve))]);
      }
    }
    return { answer };
  }

  private expect(requests: Request[], payloadBytes = 0): Promise<void> {
    return new Promise((resolve, reject) => {
      const settle = (error?: Error): void => (error ? reject(error) : resolve());
      const frame = { requests: [...requests], payloadBytes, reply: emptyReply(), keptBytes: 0, settle };
      if (this.frames.push({ ...frame, acknowledged: new Set() }) === 1) requests[0]?.onStart?.();
    });
  }

  private receive(line: string, stream: StreamName): void {
    const [frame] = this.frames;
    const request = frame?.requests[0];
    if (!frame || !request) return;
    if ((frame.acknowledged.has(stream) || !request.onLine) && !this.hasRoomFor(frame, line)) return;
    if (frame.acknowledged.has(stream)) return void this.early.push([line, stream]);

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
    this.measure(frame);
    let error: Error | undefined;
    try {
      frame.requests.shift()?.onEnd({ ...frame.reply, status });
    } catch (thrown) {
      error = thrown as Error;
    }
    const goesOn = status === 0 && frame.requests.length > 0;
    if (goesOn && !error) {
      frame.reply = emptyReply();
      frame.keptBytes = 0;
      frame.acknowledged.clear();
    } else {
      this.frames.shift();
      frame.settle(error);
    }
    // The shell goes on with the frame, and its replies would be taken for those of the next.
    if (goesOn && error) return this.close();
    this.frames[0]?.requests[0]?.onStart?.();
    for (const [line, stream] of this.early.splice(0)) this.receive(line, stream);
  }

  private measure(frame: Frame): void {
    if (!this.busy) return;
    this.busy.acknowledgedBytes += frame.payloadBytes;
    frame.payloadBytes = 0;
    this.meter.note(this.busy.acknowledgedBytes, performance.now() - this.busy.since);
  }

  private fail(error: Error): Error {
    this.failure ??= error;
    const frames = this.frames.splice(0);
    frames[0]?.requests[0]?.onBreak?.(this.failure);
    for (const frame of frames) frame.settle(this.failure);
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
