import { oneLine } from './control-characters.js';
import { formatProblem } from './failure.js';
import { stdout } from './output.js';
import textWidth from './text-width.js';
import type { Display, Table } from './ui.js';

const COLUMN_GAP = 5;

function formatTable({ columns, rows, empty }: Table): string {
  if (rows.length === 0 && empty !== undefined) return empty;
  const cells = [columns, ...rows].map((row) => row.map((cell) => oneLine(String(cell ?? ''))));
  const widths = columns.map((_, column) =>
    cells.reduce((most, row) => Math.max(most, textWidth(row[column] ?? '')), 0),
  );
  const pad = (cell: string, column: number): string =>
    cell + ' '.repeat(Math.max(0, (widths[column] ?? 0) - textWidth(cell)) + COLUMN_GAP);
  return cells.map((row) => row.map(pad).join('').trimEnd()).join('\n');
}

/** The pieces of a result, each to be ended with a newline. */
export function formatDisplay(display: Display): string[] {
  if (display === undefined) return [];
  if (typeof display === 'string') return [display.replace(/\n$/, '')];
  if (Array.isArray(display)) return display.flatMap(formatDisplay);
  if ('problems' in display) return display.problems.map((problem) => formatProblem(stdout, problem));
  if ('heading' in display) {
    return display.items.length === 0
      ? []
      : [`${display.heading}:`, ...display.items.map((item) => ` · ${oneLine(item)}`)];
  }
  return [formatTable(display)];
}
