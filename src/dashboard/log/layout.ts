import { firstIndexWhere, type Line } from './store.js';

/** Where each line lies, judged by its length. Tabs and wide characters make it an estimate. */
export class Layout {
  private readonly rowsBefore: Uint32Array;

  constructor(
    private readonly lines: readonly Line[],
    columns: number,
    private readonly rowHeight: number,
  ) {
    this.rowsBefore = new Uint32Array(lines.length + 1);
    for (let index = 0, rows = 0; index < lines.length; index++) {
      rows += Math.ceil(lines[index]!.plain.length / columns) || 1;
      this.rowsBefore[index + 1] = rows;
    }
  }

  get height(): number {
    return this.topOf(this.lines.length);
  }

  topOf(index: number): number {
    return (this.rowsBefore[index] ?? 0) * this.rowHeight;
  }

  /** The index of the line at this height, or of the nearest one. */
  indexAt(y: number): number {
    return firstIndexWhere(this.lines.length - 1, (index) => this.topOf(index + 1) > y);
  }
}
