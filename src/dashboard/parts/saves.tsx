import type { VNode } from 'preact';
import type { Save } from '../../api/contract.js';
import { formatDuration } from '../../ui/units.js';
import { Ago, clockTime } from './time.js';
import { counted } from './words.js';

const TRIGGERS = { start: 'First push', files: 'Files', devfile: 'Devfile', request: 'Push on request' };
const CHART = { step: 8, barWidth: 5, height: 28, lowestBar: 3, scaleWidth: 42 };

function whatChanged({ trigger, files: [first], fileCount }: Save): string {
  if (!first || trigger === 'start') return TRIGGERS[trigger];
  return fileCount > 1 ? `${first} and ${(fileCount - 1).toLocaleString('en')} more` : first;
}

function outcomeOf({ outcome, servedMs, pushMs }: Save): string {
  if (outcome === 'running') return 'in progress';
  if (outcome === 'failed' || outcome === 'cancelled') return outcome;
  return servedMs === undefined ? `pushed in ${formatDuration(pushMs ?? 0)}` : `served in ${formatDuration(servedMs)}`;
}

function timeOf({ servedMs, pushMs }: Save): number {
  return servedMs ?? pushMs ?? 0;
}

export function SaveSummary({ save }: { save: Save }): VNode {
  return (
    <div class="save" data-outcome={save.outcome}>
      <p class="save-head">
        <span class="save-files" title={save.files.join('\n')}>
          {whatChanged(save)}
        </span>
        <Ago time={save.time} />
      </p>
      <p class="muted">
        {save.commands.map(({ id, durationMs }) => (
          <>
            <code title={durationMs === undefined ? undefined : formatDuration(durationMs)}>{id}</code>
            {' → '}
          </>
        ))}
        <span class="save-outcome">{outcomeOf(save)}</span>
      </p>
    </div>
  );
}

/** A bar for the time that each recent save took, or a cross if it failed. */
export function SaveChart({ saves, bars }: { saves: Save[]; bars: number }): VNode {
  const { step, barWidth, height, lowestBar, scaleWidth } = CHART;
  const shown = saves.slice(-bars);
  // The first push waits for a pod, and would flatten all the others. Its bar is cut off.
  const scaled = shown.filter(({ trigger, outcome }) => trigger !== 'start' && outcome !== 'failed');
  const longest = Math.max(1, ...scaled.map(timeOf));
  const failures = shown.filter(({ outcome }) => outcome === 'failed').length;
  const label = `${counted(shown.length, 'recent save')}, ${failures} failed`;
  return (
    <svg class="chart" width={bars * step + scaleWidth} height={height} role="img" aria-label={label}>
      {scaled.length > 0 && (
        <text x={bars * step + 4} y={4}>
          {formatDuration(longest)}
        </text>
      )}
      <path class="baseline" d={`M0 ${height + 0.5}h${bars * step}`} />
      {scaled.length > 0 && <path class="scale" d={`M0 0.5h${bars * step}`} />}
      {shown.map((save, index) => {
        const x = index * step + 1;
        const barHeight = Math.max(lowestBar, Math.min(1, timeOf(save) / longest) * height);
        return (
          <g key={save.id} data-outcome={save.outcome} data-trigger={save.trigger}>
            <title>{`${clockTime(save.time)} ${whatChanged(save)}: ${outcomeOf(save)}`}</title>
            <rect class="target" x={x - 1} width={step} height={height} />
            {save.outcome === 'failed' ? (
              <path class="cross" d={`M${x} ${height - 7}l5 5m0-5l-5 5`} />
            ) : (
              <rect class="bar" x={x} y={height - barHeight} width={barWidth} height={barHeight} rx={1} />
            )}
          </g>
        );
      })}
    </svg>
  );
}
