import { setTimeout as delay } from 'node:timers/promises';
import type { Changes } from './changes.js';
import type { LogBatch, Overview } from './contract.js';
import type { LogRecorder } from './log-recorder.js';
import type { Operations } from './operations.js';
import { componentOverviews } from './overview.js';
import { pickEntry } from './pick.js';
import type { Roster } from './roster.js';
import { REFRESH_MS, SurroundingsCache } from './surroundings.js';

const LONGEST_WAIT_MS = 20_000;
/** What happens within this time goes into one answer. */
const GATHER_MS = 50;
/** A first answer waits this long for the platform, so that a cluster that is down does not hold it up. */
const PLATFORM_WAIT_MS = 1000;
const SHOWN_OPERATIONS = 20;

/**
 * The overview and the logs. A client asks for what is newer than its last answer, and waits if there is nothing. So
 * nothing is kept for a client, a slow one gets larger answers, and one that reconnects just asks again.
 */
export class Feeds {
  private readonly surroundings: SurroundingsCache;
  private latest = { version: 0, text: '' };
  private isClosed = false;

  constructor(
    private readonly roster: Roster,
    private readonly recorder: LogRecorder,
    private readonly operations: Operations,
  ) {
    this.surroundings = new SurroundingsCache(roster);
  }

  async overview({ after }: { after?: number }): Promise<Overview> {
    this.roster.timeSaves();
    if (after === undefined) {
      await Promise.race([this.surroundings.refresh(), delay(PLATFORM_WAIT_MS, undefined, { ref: false })]);
    } else await delay(GATHER_MS);
    const look = (): Overview => {
      if (!this.isClosed) void this.surroundings.refresh();
      return this.currentOverview();
    };
    return this.waitFor(this.roster.changes, look, ({ version }) => version !== after);
  }

  logs({ after, component }: { after?: number; component?: string }): Promise<LogBatch> {
    if (component !== undefined) pickEntry(this.roster, component);
    this.recorder.followContainers();
    const { backlog } = this.recorder;
    const look = (): LogBatch => backlog.read(after ?? 0, component);
    return this.waitFor(backlog.changes, look, ({ lines }) => lines.length > 0 || after === undefined);
  }

  /** Resolves when those who wait have had their last answer. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.roster.changes.notify();
    this.recorder.backlog.changes.notify();
    await delay(this.latest.version > 0 ? 2 * GATHER_MS : 0);
  }

  private async waitFor<T>(changes: Changes, look: () => T, isNews: (answer: T) => boolean): Promise<T> {
    const deadline = performance.now() + LONGEST_WAIT_MS;
    for (;;) {
      const answer = look();
      const leftMs = deadline - performance.now();
      if (isNews(answer) || leftMs <= 0 || this.isClosed) return answer;
      await changes.next(Math.min(leftMs, REFRESH_MS));
      if (!this.isClosed) await delay(GATHER_MS);
    }
  }

  private currentOverview(): Overview {
    const all = this.operations.list();
    const shown = all.filter(({ status }, index) => status === 'running' || index >= all.length - SHOWN_OPERATIONS);
    const content = {
      command: this.roster.options.command,
      components: componentOverviews(this.roster, (entry) => this.surroundings.of(entry)),
      operations: shown,
    };
    const text = JSON.stringify(content);
    if (text !== this.latest.text) this.latest = { version: this.latest.version + 1, text };
    return { version: this.latest.version, ...content };
  }
}
