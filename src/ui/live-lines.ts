import { paint, type Colour } from './colour.js';
import { printable } from './control-characters.js';
import { stderr, stdout } from './output.js';
import textWidth from './text-width.js';

export interface Cell {
  text: string;
  colour?: Colour;
  /** It is left out if it does not fit, as half a link would lead elsewhere. */
  isWhole?: boolean;
}

const GATHER_MS = 50;
const GAP = '  ';
const ERASE_BELOW = '\r\x1b[J';
const [NO_WRAP, WRAP] = ['\x1b[?7l', '\x1b[?7h'];

function cut(text: string, columns: number): string {
  if (textWidth(text) <= columns) return text;
  let kept = '';
  for (const character of text) {
    if (textWidth(kept + character) >= columns) break;
    kept += character;
  }
  return `${kept}…`;
}

function painted({ text, colour }: Cell): string {
  return colour ? text.replace(/\S(.*\S)?/, (words) => paint(stdout, colour, words)) : text;
}

/** Aligns the cells, and cuts each row to the width. */
function layOut(rows: Cell[][], columns: number): Cell[][] {
  const plain = rows.map((row) => row.map((cell) => ({ ...cell, text: printable(cell.text.replace(/\s+/g, ' ')) })));
  const lines = plain.map((): Cell[] => []);
  let left = columns;
  for (let column = 0; column < (plain[0]?.length ?? 0) && left > 1; column++) {
    const cells = plain.map((row) => row[column] ?? { text: '' });
    const texts = cells.map(({ text, isWhole }) => (isWhole && textWidth(text) > left ? '' : cut(text, left)));
    const width = Math.max(...texts.map(textWidth));
    if (width === 0) continue;
    texts.forEach((text, row) => lines[row]!.push({ ...cells[row], text: text + ' '.repeat(width - textWidth(text)) }));
    left -= width + GAP.length;
  }
  return lines;
}

/**
 * Keeps a table below all other output of a terminal. The cursor rests on the table's first line, so erasing the table
 * needs no count of its lines, which a terminal changes when it is resized and wraps them anew.
 */
export class LiveLines {
  #shown = '';
  #rows: Cell[][] = [];
  #reading?: NodeJS.Timeout;
  #drawing?: NodeJS.Immediate;
  #isClosed = false;

  constructor(private readonly readRows: () => Cell[][]) {
    for (const output of [stdout, stderr].filter(({ isTerminal }) => isTerminal)) output.beforeWrite = this.#makeRoom;
    stdout.stream.on('resize', this.#makeRoom);
    // A second Ctrl-C leaves at once.
    process.on('exit', this.#makeRoom);
    this.refresh();
  }

  /** Call it when the rows may have changed. */
  readonly refresh = (): void => {
    this.#reading ??= setTimeout(() => {
      this.#reading = undefined;
      this.#rows = this.readRows();
      this.#draw();
    }, GATHER_MS).unref();
  };

  close(): void {
    this.#makeRoom();
    this.#isClosed = true;
    clearTimeout(this.#reading);
    clearImmediate(this.#drawing);
    stdout.beforeWrite = stderr.beforeWrite = undefined;
    stdout.stream.off('resize', this.#makeRoom);
  }

  readonly #makeRoom = (): void => {
    if (this.#shown) stdout.stream.write(ERASE_BELOW);
    this.#shown = '';
    // After all the lines of this turn, and soon enough for a steady log not to make the table flicker.
    this.#drawing ??= setImmediate(() => {
      this.#drawing = undefined;
      this.#draw();
    });
  };

  #draw(): void {
    if (this.#isClosed) return;
    const lines = this.#lines();
    const text = lines.join('\n');
    if (text === this.#shown) return;
    this.#shown = text;
    const up = lines.length > 1 ? `\x1b[${lines.length - 1}A` : '';
    // Without wrapping, a character that is wider than we think cannot add a line.
    stdout.stream.write(`${ERASE_BELOW}${NO_WRAP}${text}${WRAP}${up}\r`);
  }

  #lines(): string[] {
    const { columns, rows: height } = stdout.stream;
    const all = this.#rows;
    // Half of the screen stays free for the logs.
    const room = Math.floor((height || 0) / 2) - 1;
    if (room < 1 || !columns || all.length === 0) return [];
    const shown = all.length > room ? all.slice(0, Math.max(1, room - 1)) : all;
    const more = shown.length < all.length && room > 1 ? [[{ text: `… and ${all.length - shown.length} more` }]] : [];
    const table = [...layOut(shown, columns - 1), ...layOut(more, columns - 1)];
    return ['', ...table.map((row) => printable(row.map(painted).join(GAP)).trimEnd())];
  }
}
