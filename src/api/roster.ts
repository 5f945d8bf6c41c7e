import { relative } from 'node:path';
import type { WorkflowEvent } from '../base/events.js';
import type { Component } from '../component/component.js';
import { SessionHistory } from '../loop/watch/history.js';
import type { WatchSession } from '../loop/watch/session.js';
import { toPosixPath } from '../sync/host.js';
import { Changes } from './changes.js';
import type { ComponentOverview, Overview } from './contract.js';

/** One component of a command, before, during and after its session. */
export interface Entry {
  readonly name: string;
  /** As it was first loaded. The session has the latest. */
  readonly loaded: Component;
  readonly history: SessionHistory;
  /** The names of those that must serve before it starts. */
  waitsFor: string[];
  phase: ComponentOverview['phase'];
  session?: WatchSession;
  /** Why it has stopped, if by itself. */
  error?: unknown;
}

export function componentOf({ session, loaded }: Entry): Component {
  return session?.target.component ?? loaded;
}

export interface RosterOptions {
  command: Overview['command'];
  /** The component's folder or, with `--all`, the one that was searched. */
  folder: string;
  isAll: boolean;
  stop: () => void;
}

/** The components of one `watch` or `dev`, for what shows or drives them together. */
export class Roster {
  readonly entries: Entry[];
  readonly changes = new Changes();
  private apiPort?: number;
  private readonly listeners = new Set<(entry: Entry, event: WorkflowEvent) => void>();

  constructor(
    components: Component[],
    readonly options: RosterOptions,
  ) {
    // Two applications may each have a component of one name.
    const nameOf = ({ name, folder }: Component): string =>
      components.filter((other) => other.name === name).length > 1
        ? `${name} (${toPosixPath(relative(options.folder, folder)) || '.'})`
        : name;
    this.entries = components.map((loaded) => ({
      name: nameOf(loaded),
      loaded,
      history: new SessionHistory(this.changes.notify),
      waitsFor: [],
      phase: 'waiting',
    }));
  }

  entryOf(component: Component): Entry {
    return this.entries.find(({ loaded }) => loaded.folder === component.folder)!;
  }

  /** Call it before the session's first push. */
  attach(component: Component, session: WatchSession): void {
    const entry = this.entryOf(component);
    if (this.apiPort) session.recordApiPort(this.apiPort);
    session.keepHistory(entry.history);
    session.context.signal.addEventListener('abort', this.changes.notify);
    session.subscribe((event) => {
      for (const listener of this.listeners) listener(entry, event);
    });
    this.update(component, { session, phase: 'starting' });
  }

  update(component: Component, news: Partial<Pick<Entry, 'session' | 'phase' | 'error' | 'waitsFor'>>): void {
    Object.assign(this.entryOf(component), news);
    this.changes.notify();
  }

  /** Has each session record the control API's port in its folder. */
  setApiPort(port: number): void {
    this.apiPort = port;
    for (const { session, phase } of this.entries) if (phase !== 'stopped') session?.recordApiPort(port);
  }

  timeSaves(): void {
    for (const { history } of this.entries) history.timesSaves = true;
  }

  /** To the events of every session, also of those that begin later. */
  subscribe(listener: (entry: Entry, event: WorkflowEvent) => void): void {
    this.listeners.add(listener);
  }
}
