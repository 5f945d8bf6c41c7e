import { randomInt } from 'node:crypto';
import { DELAY_MS } from './measures.js';

export function median(samples) {
  const sorted = samples.toSorted((a, b) => (a < b ? -1 : 1));
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function figure(value) {
  return value.toLocaleString('en-US', { maximumFractionDigits: Math.abs(value) < 20 ? 1 : 0 });
}

function cell(samples, unit) {
  if (!samples) return '–';
  const finished = samples.filter(Number.isFinite);
  if (finished.length === 0) return 'unfinished';
  const spread = finished.length > 1 ? ` (${figure(Math.min(...finished))}–${figure(Math.max(...finished))})` : '';
  const lost = samples.length - finished.length;
  return `${figure(median(finished))} ${unit}${spread}${lost ? `; ${lost} unfinished` : ''}`;
}

// A goal compares medians of one run. It says nothing where a figure that it needs was not measured.
const atMost = (limit, value, describe) => {
  if (Number.isNaN(value)) return [];
  return [{ text: describe(value), met: value <= limit, goal: describe(limit) }];
};
const times = (what) => (ratio) => `${Number(ratio.toPrecision(ratio < 1 ? 2 : 3))}× ${what}`;
const ofFloor = (limit) => (is, row) => atMost(limit, is('ours', row) / is('floor', row), times('the floor'));
const ofBestPeer = (limit) => (is, row) =>
  atMost(limit, is('ours', row) / is('best peer', row), times('the best peer'));
const ofOwn = (limit, other, what) => (is, row) => atMost(limit, is('ours', row) / is('ours', other), times(what));
const startUpGoals = [ofFloor(1.4), ofBestPeer(1)];
const nearOwnLoop = near('floor', 1.1, 30);
const nearRelease = near('release', 1.05, 1);

const ROWS = [
  ['restart', 'Save → the restarted app answers', 'ms', [ofBestPeer(0.1)]],
  ['sync', 'Save → the file is in the container, no restart', 'ms', [ofBestPeer(0.1)]],
  ['tree', '10,000 new files under watch', 'ms', [ofFloor(1.25)]],
  [
    'push',
    'Push with no change',
    'ms',
    [(is) => atMost(0.75, is('ours', 'push') / is('odo 2', 'push'), times('odo 2'))],
  ],
  ['help', '`--help`', 'ms', [ofFloor(1.3), ofBestPeer(1)]],
  ['version', '`version --client`', 'ms', startUpGoals],
  ['complete', 'Completing a command', 'ms', startUpGoals],
  ['memory', 'Memory while watching a small project', 'MB', [ofBestPeer(1)]],
  ['proxied', 'Save → restarted, through the proxy', 'ms', []],
  ['delayed', `The same with ${DELAY_MS} ms of delay`, 'ms', [roundTrips]],
  ['save0', 'Save, no restart: small project', 'ms', []],
  ['save10000', 'Save, no restart: 10,000 files', 'ms', []],
  ['save100000', 'Save, no restart: 100,000 files', 'ms', [ofOwn(1.5, 'save0', 'the small project')]],
  ['firstSync10000', 'First sync: 10,000 files', 'ms', []],
  ['firstSync100000', 'First sync: 100,000 files', 'ms', [ofOwn(10, 'firstSync10000', '10,000 files')]],
  ['memory10000', 'Memory while watching: 10,000 files', 'MB', []],
  ['memory100000', 'Memory while watching: 100,000 files', 'MB', [ofOwn(10, 'memory10000', '10,000 files')]],
  // The clock counts in ticks of 10 ms, and one keep-alive may fall on a tick.
  ['idle', 'Idle CPU: 100,000 files', '%', [(is) => atMost(0.2, is('ours', 'idle'), (share) => `${figure(share)} %`)]],
  ['smallPush', 'Peak memory: a small push', 'MB', []],
  ['largePush', 'Peak memory: pushing 1 GiB', 'MB', [extraMemory]],
  ['restartInTurns', 'Save → restarted, in turns with the release', 'ms', [nearRelease]],
  ['syncInTurns', 'Save, no restart, in turns with the release', 'ms', [nearRelease]],
  ['vite', 'Vite: save → new answer', 'ms', [nearOwnLoop]],
  ['django', 'Django: save → new answer', 'ms', [nearOwnLoop]],
  ['spring-boot', 'Spring Boot: save → new answer', 'ms', [nearOwnLoop]],
];

const RESAMPLES = 2000;

/** At most `factor` times the other's median, plus `extraMs`. Resampling the pairs of saves shows whether noise decides. */
function near(other, factor, extraMs) {
  return (is, row, samplesOf) => {
    const [own, theirs] = ['ours', other].map((name) => samplesOf(name));
    const margin = (picks) => factor * median(picks.map((i) => theirs[i])) + extraMs - median(picks.map((i) => own[i]));
    const resample = () => margin(own.map(() => randomInt(own.length)));
    const margins = Array.from({ length: RESAMPLES }, resample).sort((a, b) => a - b);
    const [least, most] = [0.025, 0.975].map((share) => margins[Math.floor(share * RESAMPLES)]);
    const spare = margin([...own.keys()]);
    const text = `${figure(spare)} ms to spare (${figure(least)} to ${figure(most)})`;
    return [
      { text, met: spare >= 0, isNoise: least < 0 && most >= 0, goal: `${factor}× the ${other} + ${extraMs} ms` },
    ];
  };
}

function roundTrips(is) {
  const added = (is('ours', 'delayed') - is('ours', 'proxied')) / DELAY_MS;
  return atMost(1, added, (count) => `${figure(count)} round trips`);
}

function extraMemory(is) {
  return atMost(64, is('ours', 'largePush') - is('ours', 'smallPush'), (extra) => `${figure(extra)} MB more`);
}

/** @param results samples by tool name, then by row */
export function markdownTable(tools, results) {
  // A try that never finished counts against us, and not against a peer.
  const medianOf = (name, row) => {
    const samples = results[name]?.[row] ?? [];
    return name === 'ours' && samples.includes(Infinity) ? Infinity : median(samples.filter(Number.isFinite));
  };
  const is = (name, row) => {
    if (name !== 'best peer') return medianOf(name, row);
    const peers = tools.filter((tool) => tool.isPeer).map((tool) => medianOf(tool.name, row));
    const best = Math.min(...peers.filter(Number.isFinite));
    return Number.isFinite(best) ? best : NaN;
  };
  const lines = ROWS.filter(([row]) => tools.some(({ name }) => results[name][row])).map(
    ([row, title, unit, goals]) => {
      const judge = (goal) => goal(is, row, (name) => results[name][row]);
      const outcomes = goals.flatMap(judge);
      const ratios = [...[ofFloor(0), ofBestPeer(0)].flatMap(judge), ...outcomes].map(({ text }) => text);
      const verdicts = outcomes.map(
        ({ goal, met, isNoise }) => `≤ ${goal}: ${isNoise ? '**within noise**' : met ? 'met' : '**missed**'}`,
      );
      const cells = tools.map(({ name }) => cell(results[name][row], unit));
      return [title, ...cells, [...new Set(ratios)].join(', ') || '–', verdicts.join(', ') || '–'];
    },
  );
  const header = ['work', ...tools.map(({ name }) => name), 'ours is', 'goal'];
  return [header, header.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
