import { batch, signal } from '@preact/signals';
import type { Filter } from './filter.js';
import type { Line } from './store.js';

/** What the reader has chosen to see of a log. */
export class LogViewState {
  readonly filter = signal<Filter>({});
  readonly following = signal(true);
  readonly revealed = signal<Line | undefined>(undefined);

  /** Shows the newest lines that match. */
  show(filter: Filter): void {
    batch(() => {
      this.filter.value = filter;
      this.following.value = true;
      this.revealed.value = undefined;
    });
  }

  /** Shows a line among all the others. */
  readonly reveal = (line: Line): void => {
    batch(() => {
      this.filter.value = {};
      this.following.value = false;
      this.revealed.value = line;
    });
  };
}
