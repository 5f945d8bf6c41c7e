import { figure } from './figures.js';
import { ofBestPeer, ofFloor, TABLES } from './rows.js';
import { estimate, median } from './statistics.js';

const finishedOf = (samples = []) => samples.filter(Number.isFinite);

function cell(samples, unit) {
  if (!samples) return '–';
  const finished = finishedOf(samples);
  if (finished.length === 0) return 'unfinished';
  const lost = samples.length - finished.length;
  return `${figure(median(finished))} ${unit} (${finished.length})${lost ? `; ${lost} unfinished` : ''}`;
}

/** A try that never finished does not count against another tool. */
function samplesOf({ tool = 'ours', row }, tools, results) {
  if (tool !== 'best peer') return finishedOf(results[tool]?.[row]);
  const peers = tools.filter(({ isPeer }) => isPeer).map(({ name }) => finishedOf(results[name][row]));
  return peers.filter((samples) => samples.length > 0).sort((a, b) => median(a) - median(b))[0] ?? [];
}

function verdict({ value, interval }, limit) {
  if (!interval) return value <= limit ? 'met, with too few tries for an interval' : '**missed**';
  if (interval[0] > limit) return '**missed**';
  return interval[1] > limit ? '**within noise**' : 'met';
}

/** Says nothing where a figure that the goal needs was not measured. */
function judge({ limit, other, compare, number, unit }, row, tools, results) {
  const series = [{}, ...(other ? [other] : [])].map((which) => samplesOf({ row, ...which }, tools, results));
  const goal = limit === undefined ? undefined : `≤ ${number(limit)}${unit}`;
  if (results.ours[row]?.includes(Infinity)) return { outcome: goal && `${goal}: **missed**` };
  if (series.some((samples) => samples.length === 0)) return {};
  const found = estimate(series, compare);
  return {
    comparison: `${number(found.value)}${unit}${found.interval ? ` (${found.interval.map(number).join(' to ')})` : ''}`,
    outcome: goal && `${goal}: ${verdict(found, limit)}`,
  };
}

/** Every row is compared with the floor and with a peer, whether or not its goals do so. */
function otherComparisons(goals) {
  const compared = goals.map(({ other }) => other?.tool);
  const hasPeer = compared.includes('best peer') || compared.includes('odo 2');
  return [...(compared.includes('floor') ? [] : [ofFloor()]), ...(hasPeer ? [] : [ofBestPeer()])];
}

function table(rows, tools, results) {
  const columns = tools.filter(({ name }) => rows.some(([row]) => results[name][row]));
  const lines = rows.map(([row, title, unit, goals]) => {
    const judged = [...goals, ...otherComparisons(goals)].map((goal) => judge(goal, row, tools, results));
    const list = (part) => judged.flatMap((each) => each[part] ?? []).join(', ') || '–';
    return [title, ...columns.map(({ name }) => cell(results[name][row], unit)), list('comparison'), list('outcome')];
  });
  const header = ['work', ...columns.map(({ name }) => name), 'ours is', 'goal'];
  return [header, header.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** @param results samples by tool name, then by row. A try that never finished is Infinity. */
export function markdown(tools, results) {
  return Object.entries(TABLES)
    .map(([title, rows]) => [title, rows.filter(([row]) => tools.some(({ name }) => results[name][row]))])
    .filter(([, rows]) => rows.length > 0)
    .map(([title, rows]) => `## ${title}\n\n${table(rows, tools, results)}\n`)
    .join('\n');
}
