/** When to stop waiting for an application that was started. */
import type { CommandHealth } from '../../base/health.js';
import type { ExecAction } from '../actions.js';
import { START_SECONDS } from './decide.js';
import type { Observation } from './observer.js';

/** An application may open its port and fail at once, such as on its first query. */
const CONFIRM_MS = 750;
/** With no port to wait for, only time shows that a start has worked. */
const CONFIRM_WITHOUT_PORT_MS = 2000;
/** A port for metrics or a debugger may open before the application's own. */
const CAUSE_MS = { 'wrong-port': 2000, debugger: 5000 };
const SUSPENDS = /--inspect-(brk|wait)|suspend=y|--wait-for-client/;
const DOES_NOT_SUSPEND = /suspend=n|--continue/;

export const startLimitSeconds = (server: ExecAction | undefined): number => server?.startTimeout ?? START_SECONDS;

export const isWaitedFor = (server: ExecAction): boolean => startLimitSeconds(server) > 0;

export class StartWait {
  private readonly causes = new Map<string, { cause: CommandHealth['cause']; sinceMs: number }>();

  /** @param confirms whether to keep looking for a moment after all seems well */
  constructor(
    private readonly servers: readonly ExecAction[],
    private readonly confirms: boolean,
  ) {}

  isOver(observation: Observation, waitedMs: number): boolean {
    const { commands } = observation.health;
    const over = commands.filter((command) => this.isOverFor(command, observation, waitedMs));
    return over.length === commands.length || over.some(({ status }) => status === 'crashed');
  }

  hasRunOut(waitedMs: number): boolean {
    return this.servers.every((server) => waitedMs >= startLimitSeconds(server) * 1000);
  }

  private isOverFor(
    { id, container, status, cause }: CommandHealth,
    { facts }: Observation,
    waitedMs: number,
  ): boolean {
    const server = this.servers.find((each) => each.id === id);
    if (waitedMs >= startLimitSeconds(server) * 1000) return true;
    const { inside, endpoints = [] } = facts.containers.find(({ name }) => name === container) ?? {};
    if (status === 'serving') {
      const hasPort = endpoints.some(({ isDebug }) => !isDebug);
      return !this.confirms || waitedMs >= (hasPort ? CONFIRM_MS : CONFIRM_WITHOUT_PORT_MS);
    }
    // The supervisor is trying again, which may work.
    const program = inside?.programs.find((each) => each.id === id);
    if (status === 'crashed') return program?.status !== 'running' || program.failures === 0 || this.hasSeenRun(id);
    if (status !== 'starting') return status !== 'building';

    const seen = this.causes.get(id);
    const sinceMs = seen && seen.cause === cause ? seen.sinceMs : waitedMs;
    this.causes.set(id, { cause, sinceMs });
    if (cause === 'wrong-port') return waitedMs - sinceMs >= CAUSE_MS[cause];
    const line = server?.exec.commandLine ?? '';
    if (cause !== 'debugger' || DOES_NOT_SUSPEND.test(line)) return false;
    return SUSPENDS.test(line) || waitedMs - sinceMs >= CAUSE_MS[cause];
  }

  /** Then the crash happened during this wait. */
  private hasSeenRun(id: string): boolean {
    return this.causes.has(id);
  }
}
