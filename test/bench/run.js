import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { cpus, loadavg } from 'node:os';
import { resolve } from 'node:path';
import { Command, InvalidArgumentError, Option } from 'commander';
import { HOME_LINK } from '../support/proxy.js';
import { buildJars } from './files.js';
import { FRAMEWORKS, frameworkSaves } from './frameworks.js';
import { devspace, odo2, odo3, tilt } from './peers.js';
import { firstPushes, idlePushes, recoveries, startUps } from './pushes.js';
import { markdown } from './report.js';
import { besideRelease, restarts } from './saves.js';
import { largeFile, largeProjects } from './scale.js';
import { reportFailure } from './sides.js';
import { median } from './statistics.js';
import { floor, ours, release } from './tools.js';
import { LOCAL_ROWS, localWatches, REMOTE_ROWS, remoteWatches } from './watching.js';
import { closeWorkspaces, CLUSTER_SCRIPT } from './workspace.js';

const oursAlone = (measure) => (_tools, options, record) => measure(ours, options, record);

/** The rows, and the function that measures them together: `measure(tools, options, record)`. */
const USUAL = [
  [['startup'], startUps],
  [['restart', 'memory'], restarts],
  [Object.keys(LOCAL_ROWS), localWatches],
  [['push'], idlePushes('push')],
  [Object.keys(REMOTE_ROWS), remoteWatches],
  [['remote-push'], idlePushes('remote-push', HOME_LINK)],
  [['remote-first-push'], firstPushes],
  [['remote-recovery'], oursAlone(recoveries)],
  [['large-project'], oursAlone(largeProjects)],
  [['large-file'], oursAlone(largeFile)],
];
const ON_REQUEST = [
  [['release'], (_tools, options, record) => besideRelease([ours, release(options.release)], options, record)],
  ...Object.keys(FRAMEWORKS).map((name) => [
    [name],
    (_tools, options, record) => frameworkSaves(name, options, record),
  ]),
];
const rowsOf = (plan) => plan.flatMap(([rows]) => rows);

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
  .addOption(
    new Option('--rows <row...>', 'what to measure')
      .choices(rowsOf([...USUAL, ...ON_REQUEST]))
      .default(rowsOf(USUAL), 'all but the release and the frameworks'),
  )
  .option('--tilt <binary>', "Tilt's binary", file)
  .option('--devspace <binary>', "DevSpace 6's binary", file)
  .option('--devspace-helper <binary>', 'its helper', file)
  .option('--odo3 <binary>', "odo 3's binary", file)
  .option('--odo2 <binary>', "odo 2's binary", file)
  .option('--odo2-init-image <image>', 'its init image, in the test registry')
  .option('--release <odo.cjs>', 'an earlier build of ours, for the row `release`', file)
  .option('--saves <count>', 'saves of ours and of the floor', count, 60)
  .option('--peer-saves <count>', 'saves, or remote pushes, of a peer', count, 11)
  .option('--framework-saves <count>', 'saves on each side of a framework row', count, 40)
  .option('--trees <count>', 'tries with 10,000 files, whose time varies most', count, 27)
  .option('--tries <count>', 'tries with the source files or a large file', count, 9)
  .option('--first-pushes <count>', 'first pushes of ours and of the floor', count, 11)
  .option(
    '--runs <count>',
    'pushes with no change, and forwarded requests; start-ups are three times as many',
    count,
    21,
  )
  .parse();
const flags = program.opts();
if (flags.devspace && !flags.devspaceHelper) program.error('--devspace needs --devspace-helper.');
if (flags.odo2 && !flags.odo2InitImage) program.error('--odo2 needs --odo2-init-image.');
if (flags.rows.includes('release') && !flags.release) program.error('The row `release` needs --release.');

/** The peers must not reach the outside, so everything is measured from inside the node's network. */
async function rerunInsideNode() {
  const env = { ...process.env, BENCH_INSIDE_NODE: 'yes' };
  const child = spawn(CLUSTER_SCRIPT, ['enter', ...process.argv], { env, stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
  process.exitCode = (await once(child, 'exit'))[0] ?? 1;
}

async function benchmark() {
  const peers = [
    flags.tilt && tilt(flags.tilt),
    flags.devspace && devspace(flags.devspace, fs.readFileSync(flags.devspaceHelper)),
    flags.odo3 && odo3(flags.odo3),
    flags.odo2 && odo2(flags.odo2, flags.odo2InitImage),
  ].filter(Boolean);
  const columns = [floor, ours, { name: 'release' }, ...peers];
  const results = Object.fromEntries(columns.map(({ name }) => [name, {}]));
  const record = (row, samplesByTool) => {
    for (const [{ name }, samples] of samplesByTool) {
      results[name][row] = samples;
      const all = samples.map(Math.round).join(' ');
      console.error(`[${Math.round(process.uptime())} s] ${name}, ${row}: ${median(samples).toFixed(1)} of ${all}`);
    }
  };

  const load = loadavg()[0];
  // At exit, so that an interrupted run keeps the rows that it has finished.
  process.on('exit', () => {
    console.log(markdown(columns, results));
    console.log(
      'A figure is a median, with its number of samples; a comparison has its 95% interval. ' +
        `Node.js ${process.versions.node}; ${cpus().length} cores of ${cpus()[0].model}; load at the start ${load.toFixed(1)}.`,
    );
  });
  for (const [rows, measure] of [...USUAL, ...ON_REQUEST]) {
    if (!rows.some((row) => flags.rows.includes(row))) continue;
    await measure([floor, ours, ...peers], flags, record).catch((error) => reportFailure(rows.join(', '), error));
  }
}

if (process.env.BENCH_INSIDE_NODE) {
  let closing;
  const interrupt = () => (closing ??= closeWorkspaces().then(() => process.exit(130)));
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, interrupt);
  await benchmark();
} else {
  if (flags.rows.includes('remote-jar')) buildJars();
  await rerunInsideNode();
}
