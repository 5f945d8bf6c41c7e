import { locatedMessage, type Problem } from '../base/errors.js';
import type { WorkflowEvent } from '../base/events.js';
import { errorBody } from '../json/events.js';
import type { Containers } from '../loop/containers.js';
import { projectPaths } from '../loop/project-paths.js';
import { streamAppLog } from '../loop/watch/app-log.js';
import type { WatchSession } from '../loop/watch/session.js';
import type { LogLevel } from './contract.js';
import { LogBacklog, type LogOrigin } from './log-backlog.js';
import type { Entry, Roster } from './roster.js';

/** How much of a container's log is read from before odo began to follow it. */
const EARLIER_LINES = 1000;

function describe(problem: Omit<Problem, 'severity'>): string {
  return locatedMessage(problem) + (problem.hint ? `\n${problem.hint}` : '');
}

/** What odo says about an event. A failure's detail is left out, since another log has those lines. */
function messageFor(event: WorkflowEvent): [text: string, level: LogLevel] | undefined {
  switch (event.type) {
    case 'step-end':
      return event.ok ? [`✓ ${event.label}`, 'info'] : [`✗ ${event.label}`, 'error'];
    case 'success':
      return [`✓ ${event.text}`, 'info'];
    case 'info':
    case 'note':
      return [event.text, 'info'];
    case 'warning':
      return [describe(event.problem), 'warning'];
    case 'failure': {
      const error = errorBody(event.error);
      return [[...(error.problems ?? []), error].map(describe).join('\n'), 'error'];
    }
    default:
      return undefined;
  }
}

/** Fills the backlog from the sessions' events and, once that is asked for, from their containers. */
export class LogRecorder {
  readonly backlog = new LogBacklog();
  /** The ids of the commands that each push is running. */
  private readonly running = new Map<Entry, Set<string>>();
  /** Each component's pods whose logs are followed, by their uid. */
  private followed?: Map<Entry, Map<string, AbortController>>;

  constructor(private readonly roster: Roster) {
    roster.subscribe((entry, event) => this.notice(entry, event));
  }

  /** This takes a stream for each container, so it waits until a client may want it. */
  followContainers(): void {
    if (this.followed) return;
    this.followed = new Map(this.roster.entries.map((entry) => [entry, new Map<string, AbortController>()]));
    for (const entry of this.roster.entries) this.followNewPods(entry);
  }

  /** Takes an event of a `run` operation, which its session does not see. */
  noticeCommand(origin: Omit<LogOrigin, 'source'>, event: WorkflowEvent): void {
    const [text, level] = event.type === 'output' ? [event.text] : (messageFor(event) ?? []);
    if (text !== undefined) this.backlog.add({ ...origin, source: 'command' }, text, level);
  }

  private notice(entry: Entry, event: WorkflowEvent): void {
    if (event.type === 'app-log') return;
    const component = entry.name;
    const running = this.running.get(entry) ?? new Set<string>();
    this.running.set(entry, running);
    if (event.type === 'output') {
      // The lines of parallel commands cannot be told apart.
      const name = running.size === 1 ? [...running][0] : undefined;
      return this.backlog.add({ component, source: 'build', name }, event.text);
    }
    if (event.type === 'command-start') running.add(event.command.commandId);
    if (event.type === 'command-end') running.delete(event.command.commandId);
    const message = messageFor(event);
    if (message) this.backlog.add({ component, source: 'odo' }, ...message);
    this.followNewPods(entry);
  }

  private followNewPods(entry: Entry): void {
    const { session } = entry;
    const followed = this.followed?.get(entry);
    const containers = session?.containers;
    if (!followed || !containers) return;
    for (const [uid, following] of followed) {
      if (containers.pods.some((pod) => pod.uid === uid)) continue;
      following.abort();
      followed.delete(uid);
    }
    for (const pod of containers.pods.filter(({ uid }) => !followed.has(uid))) {
      const following = new AbortController();
      followed.set(pod.uid, following);
      for (const { name } of pod.containers) this.follow(entry.name, session, containers, name, following.signal);
    }
  }

  private follow(
    component: string,
    session: WatchSession,
    containers: Containers,
    name: string,
    gone: AbortSignal,
  ): void {
    const show = projectPaths(session.target, containers.pods);
    const origin: LogOrigin = { component, source: 'container', name };
    const print = (_name: string, line: string): void => this.backlog.add(origin, show(name, line));
    const signal = AbortSignal.any([session.context.signal, gone]);
    void streamAppLog({ print, signal }, containers, name, EARLIER_LINES);
  }
}
