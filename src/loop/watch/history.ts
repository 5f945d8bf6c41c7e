import type { WorkflowEvent } from '../../base/events.js';
import type { ComponentHealth } from '../../base/health.js';
import type { Save } from '../../base/overview-parts.js';
import type { LookListener } from '../health/monitor.js';
import type { Observation } from '../health/observer.js';
import { RestartCount } from '../health/restart-count.js';

/** The parts of a session that fail and recover independently. */
export type Stage = 'configuration' | 'image' | 'push';

/** `recovery` follows a lost connection. */
export type Trigger = Save['trigger'] | 'recovery' | 'restart';

/** `unchanged`: the containers were up to date. */
export type PushResult = 'pushed' | 'unchanged' | 'cancelled';

interface Push {
  trigger: Trigger;
  save: Save;
  startedAt: number;
  commandsStartedAt: Map<string, number>;
}

const KEPT_SAVES = 30;
const KEPT_FILES = 20;
/** An application may open its port and fail at once. Such a save has not served. */
const EARLY_CRASH_MS = 3000;
const [SHORTEST_LOOK_MS, LONGEST_LOOK_MS] = [50, 500];

/** What a session has done lately, and what is wrong with it now. A session has one only if something may show it. */
export class SessionHistory implements LookListener {
  readonly saves: Save[] = [];
  readonly failures = new Map<Stage, unknown>();
  readonly restarts = new RestartCount();
  /** Whether to measure how long a save takes until it serves, which needs more looks at the containers. */
  timesSaves = false;
  /** Whether a push has ended, and the health is still that of before. */
  isHealthStale = false;
  private readonly steps = new Map<number, { label: string; text?: string }>();
  private current?: Push;
  /** The latest push that is among `saves`. */
  private latest?: Push;
  private lastId = 0;

  constructor(private readonly onChange: () => void) {}

  get isPushing(): boolean {
    return this.current !== undefined && this.current === this.latest;
  }

  /** The step that began last, of those that are running. */
  get activity(): string | undefined {
    const step = [...this.steps.values()].at(-1);
    return step && (step.text ? `${step.label}: ${step.text}` : step.label);
  }

  /** Takes the session's events. */
  notice(event: WorkflowEvent): void {
    if (event.type === 'output' || event.type === 'app-log') return;
    if (event.type === 'step-start') this.stepStarted(event.id, event.label);
    if (event.type === 'step-progress') Object.assign(this.steps.get(event.id) ?? {}, { text: event.text });
    if (event.type === 'step-end') this.steps.delete(event.id);
    if (event.type === 'command-start') this.commandStarted(event.command.commandId);
    if (event.type === 'command-end') this.commandEnded(event.command.commandId, event.error !== undefined);
    this.onChange();
  }

  /** Without an error, the stage works again. */
  setFailure(stage: Stage, error?: unknown): void {
    if (error === undefined) this.failures.delete(stage);
    else this.failures.set(stage, error);
    if (error !== undefined && this.current) this.current.save.outcome = 'failed';
    this.onChange();
  }

  /** Runs a push, which becomes a save once it does something. */
  async record(trigger: Trigger, signal: AbortSignal, work: () => Promise<PushResult>): Promise<void> {
    const save: Save = {
      id: 0,
      time: Date.now(),
      trigger: trigger === 'recovery' ? 'start' : trigger === 'restart' ? 'request' : trigger,
      files: [],
      fileCount: 0,
      commands: [],
      outcome: 'running',
    };
    const push = (this.current = { trigger, save, startedAt: performance.now(), commandsStartedAt: new Map() });
    if (trigger === 'start' || trigger === 'devfile') this.keep(push);
    try {
      const result = await work();
      if (result === 'cancelled') save.outcome = 'cancelled';
      // A restart, or a save that changes nothing, leaves a failed build as it is.
      else if (trigger === 'files' ? result === 'pushed' : trigger !== 'restart') this.failures.delete('push');
    } catch (error) {
      save.outcome = signal.aborted ? 'cancelled' : 'failed';
      if (!signal.aborted && trigger !== 'restart') this.failures.set('push', error);
      throw error;
    } finally {
      save.pushMs = elapsedMs(push.startedAt);
      if (push === this.latest) this.isHealthStale = true;
      this.current = undefined;
      this.onChange();
    }
  }

  filesChanged(paths: readonly string[]): void {
    if (!this.current || paths.length === 0) return;
    const { save } = this.keep(this.current);
    save.files = [...new Set([...save.files, ...paths.slice(0, KEPT_FILES)])].slice(0, KEPT_FILES);
    save.fileCount = save.files.length < KEPT_FILES ? save.files.length : save.fileCount + paths.length;
  }

  /** The pause grows with the wait, so that the measured time is within about a tenth of the true one. */
  nextLookMs(): number | undefined {
    if (!this.timesSaves || this.latest?.save.outcome !== 'running') return undefined;
    return Math.min(LONGEST_LOOK_MS, Math.max(SHORTEST_LOOK_MS, elapsedMs(this.latest.startedAt) / 10));
  }

  observed({ health, facts }: Observation, isWaitOver: boolean): void {
    this.restarts.notice(facts);
    if (this.latest && !this.isPushing) {
      this.isHealthStale = false;
      this.conclude(this.latest, health, isWaitOver);
    }
    this.onChange();
  }

  private conclude({ save, startedAt }: Push, { status }: ComponentHealth, isWaitOver: boolean): void {
    const waitedMs = elapsedMs(startedAt);
    const isRecent = waitedMs - (save.servedMs ?? save.pushMs ?? 0) < EARLY_CRASH_MS;
    if (status === 'crashed' && (save.outcome === 'running' || (save.outcome === 'served' && isRecent))) {
      Object.assign(save, { outcome: 'failed', servedMs: undefined });
    }
    if (save.outcome !== 'running') return;
    if (status === 'serving')
      Object.assign(save, { outcome: 'served', servedMs: this.timesSaves ? waitedMs : undefined });
    else if (isWaitOver) save.outcome = 'done';
  }

  private keep(push: Push): Push {
    if (push === this.latest) return push;
    if (this.latest?.save.outcome === 'running') this.latest.save.outcome = 'done';
    push.save.id = ++this.lastId;
    if (this.saves.push(push.save) > KEPT_SAVES) this.saves.shift();
    this.onChange();
    return (this.latest = push);
  }

  private stepStarted(id: number, label: string): void {
    this.steps.set(id, { label });
    // A session that cannot connect tries every few seconds, and those tries are no saves.
    if (this.current && this.current.trigger !== 'recovery') this.keep(this.current);
  }

  private commandStarted(id: string): void {
    if (!this.current) return;
    this.keep(this.current).save.commands.push({ id });
    this.current.commandsStartedAt.set(id, performance.now());
  }

  private commandEnded(id: string, failed: boolean): void {
    const startedAt = this.current?.commandsStartedAt.get(id);
    const command = this.current?.save.commands.findLast((each) => each.id === id);
    if (!command || startedAt === undefined) return;
    command.durationMs = elapsedMs(startedAt);
    if (failed) command.failed = true;
  }
}

function elapsedMs(since: number): number {
  return Math.round(performance.now() - since);
}
