import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Icon } from '../parts/icon.js';
import { clockTime } from '../parts/time.js';
import { Output } from './output.js';
import type { Line } from './store.js';

interface RowProps {
  line: Line;
  /** The height of the lines before it that are not in the document. */
  gap: number;
  search?: string;
  isRevealed: boolean;
  /** Given while a filter hides the lines around it. */
  onReveal?: (line: Line) => void;
}

export function Row({ line, gap, search, isRevealed, onReveal }: RowProps): VNode {
  const { id, origin, level, text } = line;
  const cells = useMemo(() => {
    const time = clockTime(line.time);
    // An indented line, such as a stack frame, belongs to the one above.
    const marked = /^\s/.test(line.plain) ? undefined : level;
    return (
      <>
        {onReveal ? (
          <button class="time" title="Show with the lines around it" onClick={() => onReveal(line)}>
            {time}
          </button>
        ) : (
          <span class="time">{time}</span>
        )}
        <span class="origin" title={origin?.label}>
          {origin?.label}
        </span>
        <span class="level">
          {marked === 'error' && <Icon name="broken" label="Error" />}
          {marked === 'warning' && <Icon name="warning" label="Warning" />}
        </span>
        <span class="text">
          <Output text={text} search={search} />
        </span>
      </>
    );
  }, [line, search, onReveal]);
  return (
    <div
      class="line"
      data-id={id}
      data-source={origin?.source ?? 'gap'}
      data-level={level}
      aria-current={isRevealed || undefined}
      style={{ marginTop: `${gap}px` }}
    >
      {cells}
    </div>
  );
}
