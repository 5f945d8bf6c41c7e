import { ConnectionError, messageOf, UserError } from '../../base/errors.js';
import { trace } from '../../base/trace.js';
import { NO_SHELL, NO_SHELL_HINT, saysShellIsMissing } from '../missing-shell.js';
import { MissingProgramError } from '../../base/launch.js';
import { type ProgramResult, runProgram } from '../../base/program.js';

export type EngineName = 'podman' | 'docker';

export interface CallOptions {
  signal?: AbortSignal;
}

export type CallResult = Pick<ProgramResult, 'code' | 'stdout' | 'stderr'>;

// odo 3 waits one second, which a busy machine or an engine in a virtual machine often exceeds.
const DEFAULT_ANSWER_TIMEOUT_MS = 10_000;
const UNREACHABLE = /cannot connect to|unable to connect to|failed to connect to|error during connect|daemon socket/i;

/** The `;`-separated arguments in one of odo's variables. */
export function argumentsFrom(variable: string): string[] {
  return (process.env[variable] ?? '').split(';').filter(Boolean);
}

function answerTimeoutMs(): number {
  const [, amount, unit = 's'] = /^([\d.]+)(ms|s|m)?$/.exec(process.env.PODMAN_CMD_INIT_TIMEOUT ?? '') ?? [];
  return Math.ceil(Number(amount) * (unit === 'ms' ? 1 : unit === 's' ? 1000 : 60_000)) || DEFAULT_ANSWER_TIMEOUT_MS;
}

/** Calls Podman or Docker, with the verbs that they have in common. */
export class EngineCli {
  private readonly variable: string;
  private readonly program: string;

  constructor(readonly name: EngineName) {
    this.variable = `${name.toUpperCase()}_CMD`;
    this.program = process.env[this.variable] || name;
  }

  argv(args: string[]): [string, ...string[]] {
    trace(`${this.name} ${args.slice(0, 2).join(' ')}`);
    return [this.program, ...argumentsFrom('ODO_CONTAINER_BACKEND_GLOBAL_ARGS'), ...args];
  }

  async works(): Promise<boolean> {
    const result = await this.attempt(['version'], { signal: AbortSignal.timeout(answerTimeoutMs()) }).catch(() => {});
    return result?.code === 0;
  }

  /** Runs an engine command and returns its result. Throws only if the engine is missing or unreachable. */
  async attempt(args: string[], { signal }: CallOptions = {}): Promise<CallResult> {
    const result = await runProgram(this.argv(args), { signal }).catch((cause: unknown) => {
      signal?.throwIfAborted();
      const reason = cause instanceof MissingProgramError ? cause.reason : messageOf(cause);
      const hint = `Install ${this.name}, set ${this.variable} to its path, or choose another --platform.`;
      throw new UserError(`Cannot run "${this.program}": ${reason}.`, { hint, cause });
    });
    if (result.code === 0 || !UNREACHABLE.test(result.stderr)) return result;
    const hint =
      this.name === 'podman' ? 'Start it, for example with `podman machine start`.' : 'Start the Docker daemon.';
    throw new ConnectionError(`The ${this.name} engine does not answer.`, { detail: result.stderr.trim(), hint });
  }

  /** @param what completes "Cannot …" */
  async call(what: string, args: string[], options: CallOptions & { tolerate?: RegExp } = {}): Promise<string> {
    const result = await this.attempt(args, options);
    if (result.code === 0 || options.tolerate?.test(result.stderr)) return result.stdout;
    throw this.failure(what, result);
  }

  /** The id of an image in the engine's store, if it is there. */
  async imageId(image: string, options: CallOptions = {}): Promise<string | undefined> {
    const { code, stdout } = await this.attempt(['image', 'inspect', '--format={{.Id}}', '--', image], options);
    return code === 0 ? stdout.trim() : undefined;
  }

  failure(what: string, { stderr }: CallResult, hint?: string): UserError {
    // The reason is in the last lines of stderr, after the progress output.
    const detail = stderr.trim().split('\n').slice(-5).join('\n');
    if (saysShellIsMissing(detail))
      return new UserError(`Cannot ${what}: its image ${NO_SHELL}`, { hint: NO_SHELL_HINT });
    return new UserError(`Cannot ${what} on ${this.name}.`, { detail, hint });
  }
}

/** Like `Promise.all`, but rejects only after all have settled, so that no call is still running during cleanup. */
export async function allDone<T>(work: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(work);
  return Promise.all(work);
}
