export interface GatherOptions {
  /** Replaces both quiet periods. */
  quietMs?: number;
  /** Whether a path looks like a save in progress: emptied, moved away or written in part. */
  looksUnfinished(path: string): boolean;
  /** Changes are ready to be taken. */
  ready(): void;
}

/** An editor's write, rename and chmod of one save follow each other within a millisecond. */
const SAVE_QUIET_MS = 1;
/** Checkouts, formatters and generators pause for longer between files. */
const BURST_QUIET_MS = 100;
const UNFINISHED_QUIET_MS = 50;
const MAX_WAIT_MS = 2000;
/** An atomic save names the file, a temporary one and a backup. */
const PATHS_PER_SAVE = 4;
/** Linux drops events beyond its queue, 16,384 by default, and Node does not say so. After this many, scan everything. */
const EVENTS_BEFORE_RESCAN = 1000;

/** Turns a stream of file events into batches: a lone save at once, a burst as a whole. */
export class ChangeGatherer {
  private paths = new Set<string>();
  private timer?: NodeJS.Timeout;
  private firstAt = 0;
  private lastAt = -Infinity;
  private inBurst = false;
  private eventsThisTurn = 0;

  constructor(private readonly options: GatherOptions) {}

  /** Call this for every event, including those for ignored paths. */
  countEvent(): void {
    if (this.eventsThisTurn++ === 0) setImmediate(() => (this.eventsThisTurn = 0));
    if (this.eventsThisTurn === EVENTS_BEFORE_RESCAN) this.add('');
  }

  add(path: string): void {
    const now = performance.now();
    if (this.paths.size === 0) {
      this.firstAt = now;
      this.inBurst = now - this.lastAt < BURST_QUIET_MS;
    }
    this.lastAt = now;
    this.paths.add(path);
    this.inBurst ||= this.paths.size > PATHS_PER_SAVE;
    const quiet = this.options.quietMs ?? (this.inBurst ? BURST_QUIET_MS : SAVE_QUIET_MS);
    const ceiling = this.firstAt + Math.max(MAX_WAIT_MS, quiet) - now;
    if (ceiling > 0) this.wait(Math.min(quiet, ceiling), !this.inBurst);
    else if (!this.timer) this.options.ready();
  }

  /** Whether more events are expected. */
  get isWaiting(): boolean {
    return this.timer !== undefined;
  }

  take(): string[] {
    const paths = [...this.paths];
    this.paths = new Set();
    return paths;
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private wait(milliseconds: number, thenInspect: boolean): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.timer = undefined;
      const unfinished = thenInspect && [...this.paths].some((path) => this.options.looksUnfinished(path));
      if (unfinished) this.wait(UNFINISHED_QUIET_MS, false);
      else this.options.ready();
    }, milliseconds);
  }
}
