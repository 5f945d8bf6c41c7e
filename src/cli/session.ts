import { setMaxListeners } from 'node:events';
import { hasCode, messageOf, UserError } from '../base/errors.js';
import { trace } from '../base/trace.js';
import { stderr, stdout } from '../ui/output.js';
import type { Reporter } from '../ui/reporter.js';

/** How long an interrupted command may take to notice, before its clean-ups run without it. */
const ABORT_GRACE_MS = 5000;
const SLOW_STOP_NOTICE_MS = 1500;
/** What a shell reports for a program whose reader has gone. */
const BROKEN_PIPE_EXIT_CODE = 141;

type Outcome = { exitCode: number } | { error: unknown };

/** The life of one command: signals, clean-ups, and the one place that turns an outcome into an exit code. */
export class Session {
  /** Ctrl-C is then a success, and the command takes the time that it needs to stop. */
  runsUntilStopped = false;
  readonly #controller = new AbortController();
  readonly #releases: (() => void | Promise<void>)[] = [];
  #stoppedBy?: 'signal' | 'broken pipe';
  #settle: (outcome: Outcome) => void = () => undefined;

  constructor(public reporter: Reporter) {}

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  defer(release: () => void | Promise<void>): void {
    this.#releases.push(release);
  }

  async run(work: () => Promise<number | void>): Promise<number> {
    const outcome = await new Promise<Outcome>((resolve) => {
      this.#settle = resolve;
      this.#listen();
      work()
        .then(async (exitCode) => {
          // A result that cannot be written is no success.
          await stdout.flush();
          resolve({ exitCode: exitCode ?? 0 });
        })
        .catch((error: unknown) => resolve({ error }));
    });
    const releaseErrors = await this.#release();
    const exitCode = this.#conclude(outcome, releaseErrors);
    this.reporter.close();
    return exitCode;
  }

  #listen(): void {
    // Every prompt, request and component of a command listens to it.
    setMaxListeners(0, this.signal);
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => this.#interrupt(signal));
    process.on('uncaughtException', (error) => this.#settle({ error }));
    process.on('beforeExit', () => this.#settle({ error: new Error('the command ended without a result') }));
    stdout.onBroken = (error) => {
      if (hasCode(error, 'EPIPE', 'ECONNRESET', 'EIO')) this.#stop('broken pipe');
      else this.#settle({ error: new UserError(`Cannot write to standard output: ${messageOf(error)}`) });
    };
  }

  #interrupt(signal: string): void {
    // A closing terminal may send SIGHUP twice. That is not a request to exit at once.
    if (this.#stoppedBy === 'signal' && signal !== 'SIGHUP') process.exit(1);
    if (stderr.isTerminal && !this.reporter.json) {
      setTimeout(
        () => this.reporter.note('Stopping. Press Ctrl-C again to leave at once.'),
        SLOW_STOP_NOTICE_MS,
      ).unref();
    }
    for (const output of [stdout, stderr]) output.hurry();
    this.#stop('signal');
  }

  #stop(cause: 'signal' | 'broken pipe'): void {
    if (this.#stoppedBy !== 'signal') this.#stoppedBy = cause;
    this.#controller.abort();
    if (this.runsUntilStopped) return;
    setTimeout(() => this.#settle({ error: this.signal.reason }), ABORT_GRACE_MS).unref();
  }

  async #release(): Promise<unknown[]> {
    const errors: unknown[] = [];
    for (let release = this.#releases.pop(); release; release = this.#releases.pop()) {
      try {
        await release();
      } catch (error) {
        errors.push(error);
      }
    }
    return errors;
  }

  #conclude(outcome: Outcome, releaseErrors: unknown[]): number {
    const failed = 'error' in outcome && !(this.#stoppedBy && isAbort(outcome.error));
    const [failure, ...others] = failed ? [outcome.error, ...releaseErrors] : releaseErrors;
    for (const error of others) this.reporter.report({ type: 'failure', error });
    if (failed || releaseErrors.length > 0) return this.#fail(failure);
    if (this.#stoppedBy && this.runsUntilStopped) return 0;
    if (this.#stoppedBy === 'signal') return this.#fail(new UserError('Interrupted.'));
    return 'exitCode' in outcome ? outcome.exitCode : BROKEN_PIPE_EXIT_CODE;
  }

  #fail(error: unknown): number {
    if (error instanceof Error && !(error instanceof UserError)) trace(error.stack ?? error.message);
    this.reporter.fail(error);
    return error instanceof UserError ? error.exitCode : 1;
  }
}

function isAbort(error: unknown): boolean {
  return error instanceof Error && (error.name === 'AbortError' || isAbort(error.cause));
}
