/** The live line for each component, at the end of a terminal. */
import type { ComponentOverview, Condition, Save } from '../api/contract.js';
import { componentOverviews } from '../api/overview.js';
import type { Roster } from '../api/roster.js';
import type { Colour } from '../ui/colour.js';
import { LiveLines, type Cell } from '../ui/live-lines.js';
import { formatDuration } from '../ui/units.js';

const MARKS: Record<Condition, [string, Colour]> = {
  broken: ['✗', 'red'],
  warning: ['!', 'yellow'],
  busy: ['•', 'cyan'],
  ok: ['✓', 'green'],
  idle: ['-', 'dim'],
};

const WITHOUT_FILES: Record<Save['trigger'], string> = {
  start: 'started',
  files: 'pushed',
  devfile: 'devfile',
  request: 'pushed',
};

function describeSave({ time, trigger, files: [file], fileCount, pushMs }: Save): string {
  const changed = file && trigger !== 'start' && `${file}${fileCount > 1 ? ` and ${fileCount - 1} more` : ''}`;
  const took = pushMs === undefined ? '' : ` [${formatDuration(pushMs)}]`;
  return `${new Date(time).toTimeString().slice(0, 8)} ${changed || WITHOUT_FILES[trigger]}${took}`;
}

function rowOf({ name, condition, status, reason, endpoints, saves, paused, debug }: ComponentOverview): Cell[] {
  const [mark, colour] = MARKS[condition];
  const save = saves.at(-1);
  const isWell = condition === 'ok' || condition === 'idle';
  const modes = [...(paused ? ['paused'] : []), ...(debug === 'on' ? ['debug'] : [])];
  const endpoint = endpoints.find(({ url }) => url) ?? endpoints.find(({ kind }) => kind === 'forward');
  return [
    { text: ` ${mark}`, colour },
    { text: name, colour: 'bold' },
    { text: [status, ...modes].join(', '), colour },
    { text: endpoint?.url ?? endpoint?.address ?? '', colour: 'cyan', isWhole: true },
    { text: isWell && save ? describeSave(save) : reason, colour: isWell ? 'dim' : undefined },
  ];
}

export function showComponentLines(roster: Roster): LiveLines {
  const lines = new LiveLines(() => componentOverviews(roster).map(rowOf));
  roster.changes.listen(lines.refresh);
  return lines;
}
