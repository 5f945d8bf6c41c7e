import { Backoff } from '../../base/backoff.js';
import { beginStep, warn, type Context, type OpenStep } from '../../base/context.js';
import { ConnectionError, messageOf } from '../../base/errors.js';
import type { WorkflowEvent } from '../../base/events.js';
import type { CommandHealth, ComponentHealth, Health } from '../../base/health.js';
import { trace } from '../../base/trace.js';
import { devPods } from '../../objects/pods.js';
import type { PodState } from '../../platform/platform.js';
import { advise, crashError } from './advice.js';
import { sameHealth } from './decide.js';
import { endNoteIn } from './last-lines.js';
import { lossesBetween } from './lost-container.js';
import type { HealthObserver, Observation } from './observer.js';
import { observerOf, type Pushed } from './pushed.js';
import { isReloaderNews } from './reloaders.js';
import { RepeatFilter } from './repeat-filter.js';
import { isWaitedFor, StartWait } from './start-wait.js';

/** The first look after a save comes this late, so that it takes no processor time from the restart. */
const FIRST_PAUSE_MS = 400;
const LONGEST_PAUSE_MS = 3000;
const AWAITED_PAUSE_MS = 200;
const SHOW_AFTER_MS = 1000;
/** For containers that run no command, and so have no channel that would tell of their end. */
const PODS_PAUSE_MS = 10_000;
/** Ends that are closer together belong to one crash loop. A cluster pauses for up to five minutes between tries. */
const CRASH_LOOP_MS = 6 * 60_000;

/** Follows the looks that no push has outdated. */
export interface LookListener {
  /** @param isWaitOver whether the latest start has had its outcome, or its time */
  observed(observation: Observation, isWaitOver: boolean): void;
  /** The pause before the next look, if it wants one sooner than usual. */
  nextLookMs(): number | undefined;
}

interface Watched {
  pushed: Pushed;
  observer: HealthObserver;
  detached: AbortController;
  pods: readonly PodState[];
  podsReadAt: number;
  /** When each container that runs no command was last seen to have ended. */
  endedAt: Map<string, number>;
}

/**
 * Holds the health of a session's component, emits each change, and reports each trouble once. It looks on a timer
 * and through channels of its own, so no save waits for it.
 */
export class HealthMonitor {
  current: ComponentHealth = { status: 'pending', reason: 'Waiting for the containers.', commands: [] };
  listener?: LookListener;
  private watched?: Watched;
  private timer?: NodeJS.Timeout;
  private readonly pauses = new Backoff(FIRST_PAUSE_MS, LONGEST_PAUSE_MS);
  private isLooking = false;
  private isPushing = false;
  /** Counts what makes a look that is under way out of date. */
  private version = 0;
  /** The latest start, until its outcome is known. */
  private start?: { wait: StartWait; at: number; step?: OpenStep };
  private readonly whenSettled = new Set<() => void>();
  /** The commands whose crash or end has been reported since a push last started them. */
  private readonly ended = new Set<string>();
  /** The same, until they serve again. */
  private readonly down = new Set<string>();
  /** The advice that has been given and still holds, by command. A restart does not repeat it. */
  private readonly advised = new Map<string, string>();
  private readonly filters = new Map<string, RepeatFilter>();

  constructor(private readonly context: Context) {
    context.signal.addEventListener('abort', () => {
      this.attach(undefined);
      this.settle(false);
    });
  }

  /** Call it when the channels to the containers have been opened. */
  attach(pushed: Pushed | undefined): void {
    this.version++;
    this.filters.clear();
    this.watched?.detached.abort();
    this.watched = undefined;
    if (pushed && !this.context.signal.aborted) {
      const detached = new AbortController();
      const observer = observerOf(pushed, detached.signal, 'health');
      this.watched = {
        pushed,
        observer,
        detached,
        pods: pushed.containers.pods,
        podsReadAt: performance.now(),
        endedAt: new Map(),
      };
    }
    this.lookSoon();
  }

  /** Call it when the containers are out of reach, with the error if there is one. */
  detach(error?: unknown): void {
    this.attach(undefined);
    // An earlier error says more than that another try has begun.
    if (!error && ['pending', 'unknown'].includes(this.current.status)) return;
    const status = error instanceof ConnectionError ? 'unknown' : 'pending';
    const health: Health = { status, reason: error ? messageOf(error) : 'Waiting for the containers.' };
    const commands = this.current.commands.map(({ id, container }) => ({ id, container, ...health }));
    this.publish({ ...health, commands });
  }

  /** Runs a push. It adds only timers to it. */
  async during<T>(push: () => Promise<T>): Promise<T> {
    this.isPushing = true;
    this.lookSoon();
    try {
      return await push();
    } finally {
      this.isPushing = false;
      this.version++;
      this.watched?.observer.forgetLogs();
      this.start ??= this.beginWait(false);
      // With one push after another, no look comes to an end.
      const isOverdue = this.start?.wait.hasRunOut(performance.now() - this.start.at);
      if (isOverdue && this.whenSettled.size > 0) this.settle(false);
      this.lookSoon();
    }
  }

  /** Takes the session's events, to see commands start. */
  notice(event: WorkflowEvent): void {
    if (event.type !== 'command-start' && event.type !== 'command-end') return;
    const { commandId, container } = event.command;
    if (!this.watched?.pushed.plan.servers.some(({ id }) => id === commandId)) return;
    if (event.type === 'command-start') return this.filters.get(container)?.reset();
    this.version++;
    this.ended.delete(commandId);
    // A file that keeps changing must not put off for ever what is waiting.
    if (!this.start || this.whenSettled.size === 0) this.start = this.beginWait(true);
  }

  /** Prints a line of a container's log, unless a crash has printed it before. */
  log(container: string, text: string): void {
    const servers = this.watched?.pushed.plan.servers.filter(({ exec }) => exec.component === container) ?? [];
    const print = (line: string): void => this.context.emit({ type: 'app-log', container, text: line });
    const filter = this.filters.get(container) ?? new RepeatFilter(print, servers.length > 1);
    this.filters.set(container, filter);
    filter.take(text);
    if (endNoteIn(text)) this.lookIn(0);
    else if (isReloaderNews(text)) {
      this.watched?.observer.expireLogs();
      this.lookIn(AWAITED_PAUSE_MS);
    }
  }

  /** Resolves when the application serves, has ended or has had its time, and when the session stops. */
  settled(): Promise<void> {
    if (!this.watched?.pushed.plan.servers.some(isWaitedFor) || !this.start) return Promise.resolve();
    this.lookIn(AWAITED_PAUSE_MS);
    return new Promise((resolve) => this.whenSettled.add(resolve));
  }

  private beginWait(confirms: boolean): HealthMonitor['start'] {
    return { wait: new StartWait(this.watched?.pushed.plan.servers ?? [], confirms), at: performance.now() };
  }

  private settle(serves: boolean): void {
    this.start?.step?.end(serves);
    this.start = undefined;
    for (const resolve of this.whenSettled) resolve();
    this.whenSettled.clear();
  }

  private lookSoon(): void {
    this.pauses.reset();
    this.lookLater();
  }

  private lookLater(): void {
    const asked = this.isPushing ? undefined : this.listener?.nextLookMs();
    this.lookIn(asked ?? (this.whenSettled.size > 0 ? AWAITED_PAUSE_MS : this.pauses.next()));
  }

  private lookIn(ms: number): void {
    clearTimeout(this.timer);
    if (this.watched) this.timer = setTimeout(() => void this.look(), ms);
  }

  private async look(): Promise<void> {
    const { watched, version } = this;
    if (!watched || this.isLooking) return;
    this.isLooking = true;
    try {
      const observation = await watched.observer.look(watched.pods);
      if (version === this.version && watched === this.watched) await this.conclude(watched.pushed, observation);
      if (observation.facts.containers.some(({ isExamined }) => !isExamined)) await this.refreshPods(watched);
    } catch (error) {
      // The session's own channels fail in the same way, and it connects again.
      trace(`the health cannot be read: ${messageOf(error)}`);
      if (this.start?.wait.hasRunOut(performance.now() - this.start.at)) this.settle(false);
    } finally {
      this.isLooking = false;
      this.lookLater();
    }
  }

  private async refreshPods(watched: Watched): Promise<void> {
    if (performance.now() - watched.podsReadAt < PODS_PAUSE_MS) return;
    watched.podsReadAt = performance.now();
    const { target, plan } = watched.pushed;
    const pods = await devPods(target.platform, target.component);
    if (watched !== this.watched || !watched.pods.every(({ uid }) => pods.some((pod) => pod.uid === uid))) return;
    const hosts = [plan.home, ...plan.servers.map(({ exec }) => exec.component)];
    for (const { container, message, hint } of lossesBetween(target, watched.pods, pods)) {
      if (!container || hosts.includes(container)) continue;
      const isNews = performance.now() - (watched.endedAt.get(container) ?? -Infinity) > CRASH_LOOP_MS;
      watched.endedAt.set(container, performance.now());
      if (isNews)
        warn(this.context, message, { hint: hint ?? `\`odo log --container ${container}\` shows its output.` });
    }
    watched.pods = pods;
  }

  private publish(health: ComponentHealth): void {
    const isNews = !sameHealth(health, this.current);
    this.current = health;
    if (isNews) this.context.emit({ type: 'health', health });
  }

  private async conclude(pushed: Pushed, observation: Observation): Promise<void> {
    const { health } = observation;
    this.publish(health);
    if (this.isPushing) return;
    const { start } = this;
    const waitedMs = start ? performance.now() - start.at : 0;
    const isOver = !start || start.wait.isOver(observation, waitedMs);
    // With no run command there is nothing to wait for here, but an image's own program may still be starting.
    this.listener?.observed(observation, isOver && (health.commands.length > 0 || health.status !== 'starting'));
    if (start && !isOver && this.whenSettled.size > 0 && waitedMs >= SHOW_AFTER_MS && health.status !== 'serving') {
      start.step ??= beginStep(this.context, 'Waiting for the application');
      start.step.progress({ text: health.reason });
    }
    if (isOver && start) {
      start.step?.end(health.status === 'serving');
      start.step = undefined;
    }
    const timedOut = start?.wait.hasRunOut(waitedMs) ?? false;
    for (const command of health.commands) await this.report(pushed, command, { isOver, timedOut });
    if (isOver && start === this.start) this.settle(false);
  }

  private async report(
    pushed: Pushed,
    command: CommandHealth,
    wait: { isOver: boolean; timedOut: boolean },
  ): Promise<void> {
    const { id, container, status, cause, reason } = command;
    if (status === 'crashed' || status === 'exited') {
      if (this.ended.has(id)) return;
      this.ended.add(id);
      this.down.add(id);
      if (status === 'exited') return advise(this.context, pushed, command, false);
      const error = crashError(pushed, command, 'Save a fix to start it again. `odo log` shows all of its output.');
      return this.context.emit({ type: 'failure', error });
    }
    if (cause === 'restarted') return;
    if (status === 'serving' && wait.isOver && this.down.delete(id)) {
      this.ended.delete(id);
      this.filters.get(container)?.reset();
      this.context.emit({ type: 'success', text: `"${id}" runs again` });
    }
    if (status === 'serving' && !cause) this.advised.delete(id);
    const isWaited = pushed.plan.servers.some((server) => server.id === id && isWaitedFor(server));
    const isDue = cause ? wait.isOver : status === 'starting' && wait.timedOut && isWaited;
    if (!isDue || this.advised.get(id) === reason) return;
    this.advised.set(id, reason);
    await advise(this.context, pushed, command, wait.timedOut);
  }
}
