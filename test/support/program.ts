import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { EventEmitter, once } from 'node:events';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { shellQuote } from '../../src/base/shell.js';

export interface RunOptions {
  cwd?: string;
  /** Added to the sandbox's; `undefined` removes a variable. */
  env?: Record<string, string | undefined>;
  stdin?: string | Buffer;
}

export class Result {
  constructor(
    readonly code: number | null,
    readonly signal: string | null,
    readonly stdout: string,
    readonly stderr: string,
    /** Both streams, in the order of arrival. */
    readonly output: string,
  ) {}

  /** The whole of stdout as one JSON value. */
  get json() {
    return JSON.parse(this.stdout);
  }

  /** Each line of stdout as a JSON value. */
  get jsonLines() {
    return this.stdout.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
  }
}

/** A running program, whose output so far can be read and waited for. */
export class Program {
  stdout = '';
  stderr = '';
  output = '';
  readonly child: ChildProcessWithoutNullStreams;
  readonly exited: Promise<Result>;
  private readonly changes = new EventEmitter();
  private ended = false;
  private matchedUpTo = 0;

  constructor(
    readonly argv: string[],
    options: RunOptions = {},
  ) {
    this.child = spawn(argv[0], argv.slice(1), { cwd: options.cwd, env: options.env });
    this.child.stdin.on('error', () => {});
    for (const name of ['stdout', 'stderr'] as const) {
      this.child[name].setEncoding('utf8').on('data', (text) => {
        this[name] += text;
        this.output += text;
        this.changes.emit('change');
      });
    }
    if (options.stdin !== undefined) this.child.stdin.end(options.stdin);
    this.exited = once(this.child, 'close')
      .then(([code, signal]) => new Result(code, signal, this.stdout, this.stderr, this.output))
      .finally(() => {
        this.ended = true;
        this.changes.emit('change');
      });
  }

  get pid() {
    return this.child.pid!;
  }

  /** The output without colours and cursor movements. */
  get text() {
    return stripVTControlCharacters(this.output);
  }

  /** Waits for text that comes after the previous match. Fails, with the output, if the program ends first. */
  async waitFor(wanted: string | RegExp, timeoutMs = 120_000) {
    const pattern = typeof wanted === 'string' ? new RegExp(wanted.replace(/[^\w\s]/g, '\\$&')) : wanted;
    const signal = AbortSignal.timeout(timeoutMs);
    for (;;) {
      const match = pattern.exec(this.text.slice(this.matchedUpTo));
      if (match) {
        this.matchedUpTo += match.index + match[0].length;
        // What the program wrote earlier to its other pipe may be read only in the event loop's next turn.
        await nextTurn();
        await nextTurn();
        return match;
      }
      if (this.ended || signal.aborted) {
        throw new Error(`${this.argv.join(' ')} ${this.ended ? 'ended' : 'timed out'} before ${wanted}:\n${this.text}`);
      }
      await once(this.changes, 'change', { signal }).catch(() => {});
    }
  }

  write(text: string | Buffer) {
    this.child.stdin.write(text);
  }

  /** Sends a signal, and waits for the end. */
  stop(signal: NodeJS.Signals = 'SIGINT') {
    this.child.kill(signal);
    return this.exited;
  }

  /** Ends it now, also when something that it started still holds its output. */
  destroy() {
    this.child.kill('SIGKILL');
    this.child.stdout.destroy();
    this.child.stderr.destroy();
    return this.exited.catch(() => {});
  }

  async succeeded() {
    const result = await this.exited;
    if (result.code === 0) return result;
    throw new Error(`${this.argv.join(' ')} ended with ${result.code ?? result.signal}:\n${result.output}`);
  }
}

/** The command line that runs a program in a pseudo-terminal. */
export function inTerminal(argv: string[], columns = 120, rows = 40) {
  const line = `stty cols ${columns} rows ${rows}; exec ${argv.map(shellQuote).join(' ')}`;
  // BSD's script refuses a socket as its input, and Node's pipes are sockets.
  if (process.platform === 'darwin') return ['bash', '-c', 'exec script -q /dev/null sh -c "$0" < <(cat)', line];
  return ['script', '-qefc', line, '/dev/null'];
}
