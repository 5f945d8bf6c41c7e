/** A selection may reach over lines that are not in the document. These functions read it in terms of the lines. */
import { indexOfId, type Line } from './store.js';

export function idOf(row: HTMLElement): number {
  return Number(row.dataset.id);
}

function rowAround(node: Node, list: HTMLElement): HTMLElement | undefined {
  const row = (node instanceof Element ? node : node.parentElement)?.closest<HTMLElement>('[data-id]');
  return row?.parentElement === list ? row : undefined;
}

function selectedRange(): Range | undefined {
  const selection = getSelection();
  return selection?.rangeCount ? selection.getRangeAt(0) : undefined;
}

export function hasSelection(list: HTMLElement): boolean {
  const range = selectedRange();
  return !!range && !range.collapsed && list.contains(range.commonAncestorContainer);
}

/** The lines in which the selection begins and ends. A click counts, since Shift and a click may extend it later. */
export function selectionEnds(list: HTMLElement): number[] {
  const range = selectedRange();
  const rows = range ? [rowAround(range.startContainer, list), rowAround(range.endContainer, list)] : [];
  return rows.flatMap((row) => (row ? idOf(row) : []));
}

/** The part of a row's text that lies in the range. */
function selectedIn(row: HTMLElement, range: Range): string {
  const part = new Range();
  part.selectNodeContents(row.lastElementChild ?? row);
  if (range.compareBoundaryPoints(Range.START_TO_START, part) > 0) {
    part.setStart(range.startContainer, range.startOffset);
  }
  if (range.compareBoundaryPoints(Range.END_TO_END, part) < 0) part.setEnd(range.endContainer, range.endOffset);
  return row.lastElementChild?.contains(part.commonAncestorContainer) ? part.toString() : '';
}

export function textOf(lines: readonly Line[]): string {
  return lines.map(({ plain }) => plain).join('\n');
}

/** Undefined unless the selection lies in the list. */
export function selectedText(list: HTMLElement, lines: readonly Line[]): string | undefined {
  const range = selectedRange();
  if (!range || !hasSelection(list)) return undefined;
  if (range.startContainer === list && range.endContainer === list) return textOf(lines);
  const [first, last] = [rowAround(range.startContainer, list), rowAround(range.endContainer, list)];
  if (!first || !last) return undefined;
  if (first === last) return selectedIn(first, range);
  const between = lines.slice(indexOfId(lines, idOf(first) + 1), indexOfId(lines, idOf(last)));
  return [selectedIn(first, range), ...between.map(({ plain }) => plain), selectedIn(last, range)].join('\n');
}
