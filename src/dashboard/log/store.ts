import { signal } from '@preact/signals';
import type { LogLine } from '../../api/contract.js';
import { withoutColours } from './pieces.js';

export const KEPT_LINES = 100_000;
export const KEPT_CHARACTERS = 12_000_000;

export interface Line extends Pick<LogLine, 'time' | 'text' | 'level' | 'operationId'> {
  /** Grows by one with each line of a store. */
  id: number;
  /** Absent from the page's own note of a gap, which every filter shows. */
  origin?: Origin;
  /** The text without its colours. */
  plain: string;
}

/** Where lines come from. A store has one object for each, so they can be compared by identity. */
export interface Origin {
  source: LogLine['source'];
  label: string;
}

/** The newest lines of one component's log. */
export class LogStore {
  /** Changes at most once a frame, however fast lines arrive. */
  readonly lines = signal<readonly Line[]>([]);
  readonly origins = signal<readonly Origin[]>([]);
  private readonly kept: Line[] = [];
  /** The lines before this index are over the limits. They are removed in bulk, which is cheaper. */
  private oldest = 0;
  private characters = 0;
  private nextId = 0;
  private isScheduled = false;

  add({ time, text, level, operationId, source, name }: LogLine): void {
    this.push({ time, text, level, operationId, origin: this.originOf(source, name) });
  }

  noteGap(): void {
    const last = this.kept.at(-1);
    if (last?.origin) this.push({ time: last.time, text: 'Some lines may be missing here: odo no longer had them.' });
  }

  private originOf(source: Origin['source'], name: string | undefined): Origin {
    const label = source === 'odo' || source === 'build' ? source : (name ?? source);
    const known = this.origins.value.find((origin) => origin.source === source && origin.label === label);
    if (known) return known;
    const origin = { source, label };
    this.origins.value = [...this.origins.value, origin];
    return origin;
  }

  private push({ time, text, level, operationId, origin }: Omit<Line, 'id' | 'plain'>): void {
    this.kept.push({ id: this.nextId++, time, text, plain: withoutColours(text), level, operationId, origin });
    this.characters += text.length;
    while (this.kept.length - this.oldest > KEPT_LINES || this.characters > KEPT_CHARACTERS) {
      this.characters -= this.kept[this.oldest++]!.text.length;
    }
    // A hidden tab gets no frames, and must stay within the limits too.
    const isOverdue = this.oldest > (this.kept.length - this.oldest) / 4;
    if (isOverdue) this.dropOld();
    if (this.isScheduled) return;
    this.isScheduled = true;
    requestAnimationFrame(() => {
      this.isScheduled = false;
      this.dropOld();
      this.lines.value = this.kept.slice();
    });
  }

  private dropOld(): void {
    this.kept.splice(0, this.oldest);
    this.oldest = 0;
  }
}

/** The index of the first item that passes a test which, once it has passed, passes for all the later ones. */
export function firstIndexWhere(length: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The index of the line with this id, or else of the next one. */
export function indexOfId(lines: readonly Line[], id: number): number {
  return firstIndexWhere(lines.length, (index) => lines[index]!.id >= id);
}
