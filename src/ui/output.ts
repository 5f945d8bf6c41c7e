import { fstatSync, writeSync } from 'node:fs';
import { hasCode } from '../base/errors.js';

/** Less than any pipe holds, so that a direct write does not wait for a reader. */
const DIRECT_WRITE_BUDGET = 16 * 1024;

/**
 * Standard output or standard error. Node's stream for it takes milliseconds to set up, so short output is
 * written directly; once the stream is in use everything goes through it, which keeps the order.
 */
class Output {
  /** Called when the reader has gone or the disk is full. Later writes are dropped. */
  onBroken?: (error: unknown) => void;
  #stream?: NodeJS.WriteStream;
  #budget = process.platform === 'win32' ? 0 : DIRECT_WRITE_BUDGET;
  #broken = false;
  #isTerminal?: boolean;

  constructor(readonly descriptor: 1 | 2) {}

  get stream(): NodeJS.WriteStream {
    this.#stream ??= (this.descriptor === 1 ? process.stdout : process.stderr).on('error', (error) =>
      this.#break(error),
    );
    return this.#stream;
  }

  get isTerminal(): boolean {
    const mayBe = (): boolean => process.platform === 'win32' || fstatSync(this.descriptor).isCharacterDevice();
    return (this.#isTerminal ??= mayBe() && this.stream.isTTY === true);
  }

  write(text: string): void {
    if (this.#broken) return;
    let bytes = Buffer.from(text);
    this.#budget -= bytes.length;
    if (!this.#stream && this.#budget >= 0) {
      try {
        bytes = bytes.subarray(writeSync(this.descriptor, bytes));
      } catch (error) {
        if (!hasCode(error, 'EAGAIN')) return this.#break(error);
      }
    }
    if (bytes.length > 0) this.stream.write(bytes);
  }

  line(text: string): void {
    this.write(`${text}\n`);
  }

  /** Resolves when the system has taken everything written so far, or its refusal has been reported. */
  flush(): Promise<void> {
    const stream = this.#stream;
    if (!stream || this.#broken || stream.writableEnded) return Promise.resolve();
    return new Promise((resolve) => stream.write('', () => setImmediate(resolve)));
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
