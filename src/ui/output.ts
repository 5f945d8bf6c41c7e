import { writeSync } from 'node:fs';
import { hasCode } from '../base/errors.js';
import { SYSTEM } from '../base/system.js';
import { printable, programOutput } from './control-characters.js';
import { mayBeTerminal } from './terminal-device.js';

/** Less than any pipe holds, so that a direct write does not wait for a reader. */
const DIRECT_WRITE_BUDGET = 16 * 1024;
/** How much may wait for a slow reader before a log that can wait does so, and before any other loses lines. */
const BACKLOG_TO_WAIT = 2 ** 20;
const BACKLOG_TO_DROP = 16 * 2 ** 20;
/** About what a waiting write takes in memory besides its text. */
const WRITE_OVERHEAD = 256;
/** How long a reader gets to take the last output of an interrupted command. */
const LAST_CALL_MS = 1000;

/**
 * Standard output or standard error. Node's stream for it takes milliseconds to set up, so short output is
 * written directly; once the stream is in use everything goes through it, which keeps the order.
 */
class Output {
  /** Called when the reader has gone or the disk is full. Later writes are dropped. */
  onBroken?: (error: unknown) => void;
  /** Called before each write. */
  beforeWrite?: () => void;
  #stream?: NodeJS.WriteStream;
  #budget = SYSTEM.isWindows ? 0 : DIRECT_WRITE_BUDGET;
  #broken = false;
  #isTerminal?: boolean;
  #backlog = 0;
  #unreadLogLines = 0;
  #droppedLogLines = 0;
  #hurry?: () => void;
  readonly #hurried = new Promise<void>((resolve) => (this.#hurry = resolve));
  /** Those who wait for the backlog to be taken. */
  #waiting: (() => void)[] = [];

  constructor(readonly descriptor: 1 | 2) {}

  get stream(): NodeJS.WriteStream {
    this.#stream ??= (this.descriptor === 1 ? process.stdout : process.stderr).on('error', (error) =>
      this.#break(error),
    );
    return this.#stream;
  }

  get isTerminal(): boolean {
    const mayBe = (): boolean => SYSTEM.isWindows || mayBeTerminal(this.descriptor);
    return (this.#isTerminal ??= mayBe() && this.stream.isTTY === true);
  }

  /** Control characters are written out as `\u001b`, apart from the colours of `paint`. */
  write(text: string): void {
    this.#send(printable(text));
  }

  line(text: string): void {
    this.write(`${text}\n`);
  }

  /** A line of another program's output. It keeps its colours, and is dropped if the reader is too far behind. */
  logLine(text: string, prefix = ''): void {
    if (this.#drops()) return;
    this.#send(printable(`${prefix}${programOutput(text).replaceAll('\n', () => `\n${prefix}`)}\n`), 1);
  }

  /** A line of a log that is the command's result: anything but a terminal gets it unchanged. */
  exactLogLine(text: string): void {
    if (this.isTerminal) this.logLine(text);
    else if (!this.#drops()) this.#send(`${text}\n`, 1);
  }

  /** Returns a promise only if the reader is behind. A source that waits for it loses no line. */
  caughtUp(): Promise<void> | undefined {
    if (this.#backlog < BACKLOG_TO_WAIT || !this.#hurry) return undefined;
    return new Promise((resolve) => this.#waiting.push(resolve));
  }

  /** After Ctrl-C, a reader that has stalled must not keep the command alive. */
  hurry(): void {
    this.#hurry?.();
    this.#hurry = undefined;
    this.#wake();
  }

  /** Resolves when the system has taken everything written so far, or its refusal has been reported. */
  async flush(): Promise<void> {
    const stream = this.#stream;
    if (!stream || this.#broken || stream.writableEnded) return;
    const taken = new Promise<boolean>((resolve) => stream.write('', () => setImmediate(resolve, true)));
    const lastCall = this.#hurried.then(() => new Promise((resolve) => setTimeout(resolve, LAST_CALL_MS).unref()));
    if (await Promise.race([taken, lastCall])) return;
    this.#droppedLogLines += this.#unreadLogLines;
    this.#reportDropped();
    this.#broken = true;
  }

  #send(text: string, logLines = 0): void {
    if (this.#broken) return;
    this.beforeWrite?.();
    let bytes = Buffer.from(text);
    this.#budget -= bytes.length;
    if (!this.#stream && this.#budget >= 0) {
      try {
        bytes = bytes.subarray(writeSync(this.descriptor, bytes));
      } catch (error) {
        if (!hasCode(error, 'EAGAIN')) return this.#break(error);
      }
    }
    if (bytes.length === 0) return;
    const cost = bytes.length + WRITE_OVERHEAD;
    this.#backlog += cost;
    this.#unreadLogLines += logLines;
    this.stream.write(bytes, () => {
      this.#backlog -= cost;
      this.#unreadLogLines -= logLines;
      if (this.#backlog > 0) return;
      this.#reportDropped();
      this.#wake();
    });
  }

  /** Once it has begun to drop, it goes on until the reader has caught up, so that there is one gap and one notice. */
  #drops(): boolean {
    // Writes that the system took at once count as backlog until their callbacks have run.
    const isFull = this.#backlog > BACKLOG_TO_DROP && this.stream.writableLength > 0;
    if (!isFull && this.#droppedLogLines === 0) return false;
    this.#droppedLogLines++;
    return true;
  }

  #reportDropped(): void {
    const count = this.#droppedLogLines;
    this.#droppedLogLines = 0;
    if (count === 0 || this.#broken) return;
    stderr.line(` ⚠  Dropped ${count} log ${count === 1 ? 'line' : 'lines'}: odo's output was not read in time.`);
  }

  #wake(): void {
    for (const resume of this.#waiting.splice(0)) resume();
  }

  #break(error: unknown): void {
    if (this.#broken) return;
    this.#broken = true;
    this.onBroken?.(error);
  }
}

export type { Output };
export const stdout = new Output(1);
export const stderr = new Output(2);

/** Whether someone is there to answer. */
export function isInteractive(): boolean {
  return stdout.isTerminal && process.stdin.isTTY === true;
}
