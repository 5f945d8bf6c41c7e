import { escapeAllButColours } from '../base/escape.js';
import { Changes } from './changes.js';
import type { LogBatch, LogLevel, LogLine } from './contract.js';
import { levelOf } from './log-level.js';

const KEPT_LINES = 10_000;
const KEPT_CHARACTERS = 2 * 2 ** 20;
const BATCH_LINES = 2_000;
const BATCH_CHARACTERS = 2 ** 19;

export type LogOrigin = Pick<LogLine, 'component' | 'source' | 'name' | 'operationId'>;

/** The last lines of one log. */
class Tail {
  /** The sequence number of the newest line that has been dropped. */
  dropped = 0;
  private readonly lines: (LogLine | undefined)[] = [];
  private first = 0;
  private characters = 0;

  constructor(readonly component: string) {}

  get last(): LogLine | undefined {
    return this.lines.at(-1);
  }

  add(line: LogLine): void {
    this.lines.push(line);
    this.characters += line.text.length;
    while (this.lines.length - this.first > KEPT_LINES || this.characters > KEPT_CHARACTERS) {
      const { sequence, text } = this.lines[this.first]!;
      this.lines[this.first++] = undefined;
      this.characters -= text.length;
      this.dropped = sequence;
    }
    // `shift` would copy a large array for each line.
    if (this.first < KEPT_LINES) return;
    this.lines.splice(0, this.first);
    this.first = 0;
  }

  after(sequence: number, limit: number): LogLine[] {
    let start = this.lines.length;
    while (start > this.first && this.lines[start - 1]!.sequence > sequence) start--;
    return this.lines.slice(start, start + limit) as LogLine[];
  }
}

/** The recent lines of all components. Each log has its own limit, so a noisy one pushes no other out. */
export class LogBacklog {
  readonly changes = new Changes();
  private readonly tails = new Map<string, Tail>();
  private newest = 0;

  /** @param level is guessed if it is not given */
  add(origin: LogOrigin, output: string, level?: LogLevel): void {
    const { component, source, name } = origin;
    const key = `${component}\n${source}\n${source === 'container' ? name : ''}`;
    let tail = this.tails.get(key);
    if (!tail) this.tails.set(key, (tail = new Tail(component)));
    const time = Date.now();
    for (const text of escapeAllButColours(output).split('\n')) {
      tail.add({ sequence: ++this.newest, time, ...origin, text, level: level ?? levelOf(text, tail.last?.level) });
    }
    this.changes.notify();
  }

  read(after: number, component?: string): LogBatch {
    const tails = [...this.tails.values()].filter((tail) => tail.component === (component ?? tail.component));
    const unread = tails.flatMap((tail) => tail.after(after, BATCH_LINES)).sort((a, b) => a.sequence - b.sequence);
    const lines: LogLine[] = [];
    let characters = 0;
    for (const line of unread) {
      characters += line.text.length;
      if (lines.push(line) === BATCH_LINES || characters >= BATCH_CHARACTERS) break;
    }
    const next = lines.at(-1)?.sequence ?? this.newest;
    const truncated = tails.filter(({ dropped }) => dropped > after && dropped <= next).map((tail) => tail.component);
    return { lines, next, truncated: [...new Set(truncated)] };
  }
}
