import type { Signal } from '@preact/signals';
import type { RefObject, VNode } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useReducer, useRef, useState } from 'preact/hooks';
import { Layout } from './layout.js';
import { Row } from './row.js';
import { hasSelection, idOf, selectedText, selectionEnds } from './selection.js';
import { indexOfId, type Line } from './store.js';
import { focusFirstInView, updateTabStops } from './tab-stops.js';

/** How far beyond each edge lines are in the document, so that scrolling shows no blank. */
const OVERSCAN_PX = 600;
const AT_END_PX = 4;

/** The reading position. It is a line, not a height, so it holds while lines come, go and wrap. */
interface Anchor {
  id: number;
  /** From the top of that line to the top of the viewport. */
  offset: number;
}

interface ViewportProps {
  lines: readonly Line[];
  label: string;
  search?: string;
  wraps: boolean;
  /** Whether it stays at the newest line. Scrolling and selecting change it. */
  following: Signal<boolean>;
  /** A line to scroll to and mark. */
  revealed?: Line;
  onReveal?: (line: Line) => void;
}

interface Size {
  height: number;
  rowHeight: number;
  columns: number;
}

/** Measures an invisible line, whose text holds a box that is one character wide. */
function useSize(scroller: RefObject<HTMLElement | null>, ruler: RefObject<HTMLElement | null>): Size {
  const [size, setSize] = useState<Size>({ height: 0, rowHeight: 20, columns: 80 });
  useLayoutEffect(() => {
    const [element, text] = [scroller.current!, ruler.current!];
    const measure = (): void => {
      const { width, height } = text.getBoundingClientRect();
      const columns = Math.floor(width / text.firstElementChild!.getBoundingClientRect().width) || 1;
      setSize({ height: element.clientHeight, rowHeight: height, columns });
    };
    const observer = new ResizeObserver(measure);
    for (const observed of [element, text]) observer.observe(observed);
    measure();
    return () => observer.disconnect();
  }, []);
  return size;
}

/** A list of any length, of which only the lines in view are in the document. */
export function Viewport({ lines, label, search, wraps, following, revealed, onReveal }: ViewportProps): VNode {
  const scroller = useRef<HTMLDivElement>(null);
  const list = useRef<HTMLDivElement>(null);
  const ruler = useRef<HTMLSpanElement>(null);
  const anchor = useRef<Anchor>({ id: 0, offset: 0 });
  const knownTop = useRef(0);
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0);
  const { height, rowHeight, columns } = useSize(scroller, ruler);
  const layout = useMemo(
    () => new Layout(lines, wraps ? columns : Infinity, rowHeight),
    [lines, wraps, columns, rowHeight],
  );
  const lastRevealed = useRef(revealed);
  const isNewlyRevealed = revealed !== undefined && revealed !== lastRevealed.current;
  if (isNewlyRevealed) anchor.current = { id: revealed.id, offset: -height / 3 };
  lastRevealed.current = revealed;

  const rows = (): HTMLElement[] => [...list.current!.children] as HTMLElement[];
  const notePosition = (): void => {
    const top = (knownTop.current = scroller.current!.scrollTop);
    const row = rows().find(({ offsetTop, offsetHeight }) => offsetTop <= top && top < offsetTop + offsetHeight);
    const index = layout.indexAt(top);
    if (row) anchor.current = { id: idOf(row), offset: top - row.offsetTop };
    else anchor.current = { id: lines[index]?.id ?? 0, offset: top - layout.topOf(index) };
  };

  const isFollowing = following.value;
  const anchorIndex = Math.min(indexOfId(lines, anchor.current.id), lines.length - 1);
  const top = isFollowing ? layout.height - height : layout.topOf(anchorIndex) + anchor.current.offset;
  const [first, last] = [layout.indexAt(top - OVERSCAN_PX), layout.indexAt(top + height + OVERSCAN_PX)];
  const inView = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  // A selection is lost when one of its ends leaves the document.
  const pinned = list.current ? selectionEnds(list.current).map((id) => indexOfId(lines, id)) : [];
  const shown = [...new Set([...inView, ...pinned, anchorIndex])].filter((index) => lines[index]).sort((a, b) => a - b);

  useLayoutEffect(() => {
    const element = scroller.current!;
    const row = rows()[shown.indexOf(anchorIndex)];
    const wanted = isFollowing ? element.scrollHeight : (row?.offsetTop ?? 0) + anchor.current.offset;
    // Setting the position ends a smooth scroll, so it is left alone while it is right.
    if (!isFollowing && Math.abs(wanted - knownTop.current) < 1) return;
    element.scrollTop = wanted;
    notePosition();
  });

  useLayoutEffect(() => {
    // The button that revealed the line is gone, and had the focus.
    if (isNewlyRevealed) scroller.current!.focus();
    updateTabStops(list.current!);
  });

  useEffect(() => {
    const listening = new AbortController();
    const pauseForSelection = (): unknown => hasSelection(list.current!) && (following.value = false);
    const copy = (event: ClipboardEvent): void => {
      const text = selectedText(list.current!, lines);
      if (text === undefined) return;
      event.clipboardData?.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('selectionchange', pauseForSelection, listening);
    document.addEventListener('copy', copy, listening);
    return () => listening.abort();
  }, [lines]);

  const onScroll = (): void => {
    const { scrollTop, scrollHeight, clientHeight } = scroller.current!;
    const moved = scrollTop - knownTop.current;
    if (moved === 0) return;
    const isAtEnd = scrollHeight - scrollTop - clientHeight < AT_END_PX;
    if (moved < 0 && !isAtEnd) following.value = false;
    if (moved > 0 && isAtEnd && !hasSelection(list.current!)) following.value = true;
    notePosition();
    redraw();
  };

  // Under a flood of lines, the next one would undo a smooth scroll before it has moved.
  const pauseIf = (isReading: boolean): void => {
    if (isReading && knownTop.current > 0) following.value = false;
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, target, ctrlKey, metaKey } = event;
    const element = scroller.current!;
    if (key === 'a' && (ctrlKey || metaKey)) getSelection()?.selectAllChildren(list.current!);
    else if (key === 'End') following.value = true;
    else if (key === 'Home') element.scrollTop = 0;
    else if (key === 'Escape') element.focus();
    else if (key === 'Enter' && target === element) pauseIf(focusFirstInView(list.current!, element));
    else return pauseIf(key === 'ArrowUp' || key === 'PageUp');
    event.preventDefault();
  };

  return (
    <div
      ref={scroller}
      class={wraps ? 'viewport wraps' : 'viewport'}
      role="log"
      aria-live="off"
      aria-label={label}
      tabIndex={0}
      onScroll={onScroll}
      onKeyDown={onKeyDown}
      onFocusIn={() => updateTabStops(list.current!)}
      onFocusOut={() => list.current && updateTabStops(list.current)}
      onWheel={({ deltaY }) => pauseIf(deltaY < 0)}
    >
      <div class="line ruler" aria-hidden="true">
        <span ref={ruler} class="text">
          <i />
        </span>
      </div>
      <div
        ref={list}
        class="lines"
        style={{ paddingBottom: `${layout.height - layout.topOf((shown.at(-1) ?? -1) + 1)}px` }}
      >
        {shown.map((index, position) => (
          <Row
            key={lines[index]!.id}
            line={lines[index]!}
            gap={layout.topOf(index) - layout.topOf((shown[position - 1] ?? -1) + 1)}
            search={search}
            isRevealed={lines[index] === revealed}
            onReveal={onReveal}
          />
        ))}
      </div>
    </div>
  );
}
