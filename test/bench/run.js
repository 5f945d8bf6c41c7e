import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { FRAMEWORKS, frameworkSaves } from './frameworks.js';
import * as measure from './measures.js';
import { markdownTable, median } from './report.js';
import { devspace, floor, odo2, odo3, ours, release } from './tools.js';
import { closeWorkspaces, CLUSTER_SCRIPT } from './workspace.js';

const SMALL_SERVER_ROWS = [
  'startup',
  'restart',
  'memory',
  'sync',
  'tree',
  'push',
  'delay',
  'release',
  'large-project',
  'large-file',
];
const ROWS = [...SMALL_SERVER_ROWS, ...Object.keys(FRAMEWORKS)];

function count(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

function file(path) {
  if (!fs.existsSync(path)) throw new InvalidArgumentError('There is no such file.');
  return resolve(path);
}

const program = new Command('npm run bench --')
  .description('Measures the built CLI on the test cluster, beside the floor and each peer that is given.')
  .addOption(new Option('--rows <row...>', 'what to measure').choices(ROWS).default(ROWS, 'all'))
  .option('--devspace <binary>', "DevSpace 6's binary", file)
  .option('--devspace-helper <binary>', 'its helper', file)
  .option('--odo3 <binary>', "odo 3's binary", file)
  .option('--odo2 <binary>', "odo 2's binary", file)
  .option('--odo2-init-image <image>', 'its init image, in the test registry')
  .option('--release <odo.cjs>', 'an earlier build of ours, to compare saves with', file)
  .option('--delay <ms>', 'add this round-trip delay for every tool and row', count)
  .option('--saves <count>', 'saves or pushes for each median', count, 9)
  .option('--framework-saves <count>', 'saves on each side of a framework row', count, 40)
  .option('--trees <count>', 'tries with 10,000 files', count, 3)
  .option('--runs <count>', 'runs for each start-up time', count, 21)
  .parse();
const flags = program.opts();
if (flags.devspace && !flags.devspaceHelper) program.error('--devspace needs --devspace-helper.');
if (flags.odo2 && !flags.odo2InitImage) program.error('--odo2 needs --odo2-init-image.');

/** The peers must not reach the outside, so everything is measured from inside the node's network. */
async function rerunInsideNode() {
  const env = { ...process.env, BENCH_INSIDE_NODE: 'yes' };
  const child = spawn(CLUSTER_SCRIPT, ['enter', ...process.argv], { env, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  process.exitCode = (await once(child, 'exit'))[0] ?? 1;
}

async function benchmark() {
  const peers = [
    flags.devspace && devspace(flags.devspace, fs.readFileSync(flags.devspaceHelper)),
    flags.odo3 && odo3(flags.odo3),
    flags.odo2 && odo2(flags.odo2, flags.odo2InitImage),
  ].filter(Boolean);
  const tools = [floor, ours, ...peers];
  const wants = (...rows) => rows.some((row) => flags.rows.includes(row));
  const options = { ...flags, delayMs: flags.delay, wants };
  const earlier = flags.release && wants('release') ? [release(flags.release)] : [];
  const columns = [floor, ours, ...earlier, ...peers];
  const results = Object.fromEntries(columns.map(({ name }) => [name, {}]));
  const recordFor = (tool) => (row, samples) => {
    results[tool.name][row] = samples;
    console.error(`[${Math.round(process.uptime())} s] ${tool.name}, ${row}: ${median(samples).toFixed(1)}`);
  };
  // What one tool fails at does not cost the figures of the others.
  const attempt = (what, work) =>
    work.catch((error) => {
      console.error(`${what} failed: ${error.message}`);
      process.exitCode = 1;
    });

  const load = loadavg()[0];
  if (wants('startup')) await attempt('Start-up', measure.startUps(tools, options, recordFor));
  const plan = [
    [measure.restarts, tools, wants('restart', 'memory')],
    [measure.syncs, tools, wants('sync', 'tree')],
    [measure.pushes, tools.filter((tool) => tool.push), wants('push')],
    [measure.delayed, [floor, ours], wants('delay')],
    [measure.largeProjects, [ours], wants('large-project')],
    [measure.largeFile, [ours], wants('large-file')],
  ];
  for (const [run, chosen] of plan.filter(([, , wanted]) => wanted)) {
    for (const tool of chosen) await attempt(`${tool.name}, ${run.name}`, run(tool, options, recordFor(tool)));
  }
  for (const tool of earlier) await attempt(tool.name, measure.savesInTurns([ours, tool], options, recordFor));
  for (const name of Object.keys(FRAMEWORKS).filter((row) => wants(row))) {
    await attempt(name, frameworkSaves(name, options, recordFor));
  }

  console.log(`${markdownTable(columns, results)}\n`);
  console.log(
    `Median (least–most) of ${flags.saves} saves (${flags.frameworkSaves} on a framework), ${flags.trees} trees or ${flags.runs} start-ups` +
      `${flags.delay ? `, with ${flags.delay} ms of delay` : ''}. Node.js ${process.versions.node}; ` +
      `${cpus().length} cores of ${cpus()[0].model}; load at the start ${load.toFixed(1)}.`,
  );
}

if (process.env.BENCH_INSIDE_NODE) {
  let closing;
  const interrupt = () => (closing ??= closeWorkspaces().then(() => process.exit(130)));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, interrupt);
  await benchmark();
} else {
  await rerunInsideNode();
}
