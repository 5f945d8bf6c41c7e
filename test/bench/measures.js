// Each measure gives `record(row, samples)` what it found. A try that never finished is Infinity.
import { randomBytes, randomInt } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { writeGibibyte, writeTree } from './files.js';
import { megabytesIn, until } from './processes.js';
import { withWorkspace } from './workspace.js';

export const DELAY_MS = 50;
const TREE_FILES = 10_000;
const IGNORED_FILES = 20_000;
const GIVE_UP_MS = 30_000;
const IDLE_MS = 5000;
const TURNS = 10;
const SAVES_PER_TURN = 8;

/** Of a random length, so that saves do not fall in step with a tool's timer. */
const pause = (tool) => delay(tool.isPeer ? randomInt(300, 1300) : randomInt(300, 600));

function inCluster(tool, { restart, delayMs }, work) {
  return withWorkspace(async (workspace) => {
    await workspace.joinCluster(delayMs);
    tool.setUp(workspace, { restart });
    return work(workspace);
  });
}

/** From the write until the app, asked every 2 ms, gives the new content. */
async function timeSaves(tool, workspace, session, { restart, saves }) {
  const [times, memory] = [[], []];
  const firstPid = await workspace.ask('/pid');
  for (let save = 0; save < saves; save++) {
    await pause(tool);
    const message = randomBytes(8).toString('hex');
    const printed = session.process.output.length;
    const began = performance.now();
    if (session.save) session.save(message);
    else workspace.write({ 'message.txt': message });
    const hasArrived = async () => (await workspace.ask(restart ? '/started' : '/current')) === message;
    const arrived = await until(hasArrived, { everyMs: 2, timeoutMs: GIVE_UP_MS });
    times.push(arrived ? performance.now() - began : Infinity);
    if (arrived && session.idle) await session.process.waitFor(session.idle, printed);
    memory.push(session.process.residentMegabytes());
  }
  if (!restart && (await workspace.ask('/pid')) !== firstPid) throw session.process.failure('restarted the app');
  return { times, memory };
}

/** From moving the folder in until the app, asked every 100 ms, has all its files; their content is then checked. */
async function timeTrees(tool, workspace, session, { trees }) {
  const outside = join(workspace.root, 'tree');
  const digest = writeTree(outside, TREE_FILES);
  const times = [];
  for (let attempt = 0; attempt < trees; attempt++) {
    const name = `tree${attempt}`;
    const hasCount = async (count) => (await workspace.ask(`/count/${name}`)) === String(count);
    await delay(1000);
    await pause(tool);
    let printed = session.process.output.length;
    const began = performance.now();
    fs.renameSync(outside, join(workspace.project, name));
    let ended;
    const isWhole = async () => {
      if (!(await hasCount(TREE_FILES))) return false;
      ended = performance.now();
      return (await workspace.ask(`/treeDigest/${name}`, GIVE_UP_MS)) === digest;
    };
    const [arrived] = await Promise.all([
      until(isWhole, { everyMs: 100, timeoutMs: GIVE_UP_MS }),
      session.sendTree?.(name),
    ]);
    times.push(arrived ? ended - began : Infinity);
    if (!arrived) console.error(session.process.failure('did not bring the tree in time').message);
    if (attempt === trees - 1 || !arrived) break;

    // Each try starts from the small project. Not every peer removes all the files, so that is not insisted on.
    const isIdle = () => !session.idle || session.idle.test(session.process.output.slice(printed));
    await until(isIdle, { timeoutMs: GIVE_UP_MS / 3 });
    printed = session.process.output.length;
    fs.renameSync(join(workspace.project, name), outside);
    session.removeTree?.(name);
    await until(async () => (await hasCount(0)) && isIdle(), { everyMs: 200, timeoutMs: GIVE_UP_MS / 3 });
  }
  return times;
}

export function restarts(tool, options, record) {
  return inCluster(tool, { ...options, restart: true }, async (workspace) => {
    const session = await tool.watch(workspace, { restart: true });
    const { times, memory } = await timeSaves(tool, workspace, session, { ...options, restart: true });
    record('restart', times);
    if (!session.save) record('memory', memory);
  });
}

export function syncs(tool, options, record) {
  return inCluster(tool, { ...options, restart: false }, async (workspace) => {
    const session = await tool.watch(workspace, { restart: false });
    if (options.wants('sync')) record('sync', (await timeSaves(tool, workspace, session, options)).times);
    if (options.wants('tree')) record('tree', await timeTrees(tool, workspace, session, options));
  });
}

/** Two tools watch side by side and take turns, so that the machine's drift falls on both. */
export async function savesInTurns(tools, options, recordFor) {
  for (const [row, restart] of Object.entries({ restartInTurns: true, syncInTurns: false })) {
    const settings = { ...options, restart, saves: SAVES_PER_TURN };
    await inCluster(tools[0], settings, (first) =>
      inCluster(tools[1], settings, async (second) => {
        const sides = [];
        for (const [index, workspace] of [first, second].entries()) {
          const tool = tools[index];
          sides.push({ tool, workspace, session: await tool.watch(workspace), times: [] });
        }
        for (let turn = 0; turn < TURNS; turn++) {
          for (const { tool, workspace, session, times } of sides) {
            times.push(...(await timeSaves(tool, workspace, session, settings)).times);
          }
        }
        for (const { tool, times } of sides) recordFor(tool)(row, times);
      }),
    );
  }
}

/** The same saves through the proxy, without and with its delay. */
export function delayed(tool, options, record) {
  return inCluster(tool, { restart: true, delayMs: DELAY_MS }, async (workspace) => {
    const session = await tool.watch(workspace, { restart: true });
    for (const [row, delayMs] of Object.entries({ proxied: 0, delayed: DELAY_MS })) {
      workspace.proxy.delayMs = delayMs;
      record(row, (await timeSaves(tool, workspace, session, { ...options, restart: true })).times);
    }
  });
}

export function pushes(tool, options, record) {
  return inCluster(tool, { ...options, restart: true }, async (workspace) => {
    await tool.push(workspace);
    await workspace.awaitApp();
    const pid = await workspace.ask('/pid');
    const times = [];
    // The first push may have written files of its own into the project, so the second does not count.
    for (let run = 0; run <= options.saves; run++) times.push((await tool.push(workspace)).ms);
    if (!tool.isPeer && (await workspace.ask('/pid')) !== pid)
      throw new Error('A push with no change restarted the app.');
    record('push', times.slice(1));
  });
}

/** The tools take turns, so that a slow moment of the machine falls on all. */
export function startUps(tools, { runs }, recordFor) {
  return withWorkspace(async (workspace) => {
    for (const tool of tools) tool.setUp(workspace);
    for (const row of ['help', 'version', 'complete']) {
      const times = tools.map(() => []);
      for (let run = 0; run <= runs; run++) {
        for (const [index, { name, quick }] of tools.entries()) {
          const { argv, env, prints } = quick[row];
          const { ms, output } = await workspace.run(argv, { env });
          if (prints && !prints.test(output)) throw new Error(`${name} did not print ${prints}:\n${output}`);
          if (run > 0) times[index].push(ms);
        }
      }
      for (const [index, tool] of tools.entries()) recordFor(tool)(row, times[index]);
    }
  });
}

async function expectAnswer(workspace, path, wanted) {
  const answer = await workspace.ask(path, 120_000);
  if (answer !== wanted) throw new Error(`The app answers ${path} with ${answer}, not ${wanted}.`);
}

export async function largeProjects(tool, options, record) {
  for (const count of [0, 10_000, 100_000]) {
    await inCluster(tool, { ...options, restart: false }, async (workspace) => {
      await tool.push(workspace);
      await workspace.awaitApp();
      if (count > 0) {
        writeTree(join(workspace.project, 'node_modules'), IGNORED_FILES);
        const digest = writeTree(join(workspace.project, 'tree'), count);
        record(`firstSync${count}`, [(await tool.push(workspace)).ms]);
        await expectAnswer(workspace, '/treeDigest/tree', digest);
        await expectAnswer(workspace, '/count/node_modules', '0');
      }
      const session = await tool.watch(workspace);
      const { times, memory } = await timeSaves(tool, workspace, session, options);
      record(`save${count}`, times);
      record(`memory${count}`, memory);
      if (count < 100_000) return;
      // The index is written, and garbage collected, for a while after the last save.
      await delay(IDLE_MS * 5);
      const before = session.process.cpuMs();
      await delay(IDLE_MS);
      record('idle', [((session.process.cpuMs() - before) / IDLE_MS) * 100]);
    });
  }
}

export function largeFile(tool, options, record) {
  return inCluster(tool, { ...options, restart: false }, async (workspace) => {
    const peakOfPush = async () => {
      const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'peak-memory.cjs'))}` };
      return megabytesIn((await workspace.run([...tool.argv, 'push'], { env })).output, 'VmHWM');
    };
    await tool.push(workspace);
    await workspace.awaitApp();
    workspace.write({ 'message.txt': 'second' });
    record('smallPush', [await peakOfPush()]);
    await expectAnswer(workspace, '/current', 'second');
    const digest = writeGibibyte(join(workspace.project, 'large'));
    record('largePush', [await peakOfPush()]);
    await expectAnswer(workspace, '/fileDigest/large', digest);
  });
}
