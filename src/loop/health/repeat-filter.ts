import { endNoteIn } from './last-lines.js';

const MAX_REMEMBERED = 2000;
/** A trace is followed by the supervisor's note at once. */
const HOLD_MS = 1000;

/** Times, process ids and addresses differ from one try to the next. */
const shapeOf = (line: string): string => line.replace(/[\da-f]*\d[\da-f]*/g, '0');

/** Keeps the supervisor's further tries of a crashed command from printing the same trace again and again. */
export class RepeatFilter {
  private readonly seen = new Set<string>();
  private hasCrashed = false;
  private held: string[] = [];
  private timer?: NodeJS.Timeout;

  /** @param isShared whether other commands write to this log. Then a repeat is dropped only if a crash follows. */
  constructor(
    private readonly print: (line: string) => void,
    private readonly isShared: boolean,
  ) {}

  take(line: string): void {
    const shape = shapeOf(line);
    const isCrash = (endNoteIn(line)?.exitCode ?? 0) !== 0;
    const isRepeat = this.hasCrashed && this.seen.has(shape);
    if (this.seen.add(shape).size > MAX_REMEMBERED) this.seen.delete(this.seen.values().next().value ?? '');
    if (isCrash) {
      this.held = [];
      this.hasCrashed = true;
    }
    if (!isRepeat) return this.print(line);
    if (!this.isShared || isCrash) return;
    this.held.push(line);
    this.timer ??= setTimeout(() => this.release(), HOLD_MS).unref();
  }

  /** The command was started anew, or has recovered: what it prints from now on is news. */
  reset(): void {
    this.release();
    this.seen.clear();
    this.hasCrashed = false;
  }

  private release(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const line of this.held.splice(0)) this.print(line);
  }
}
