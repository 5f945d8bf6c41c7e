// One small file is saved.
import { randomBytes } from 'node:crypto';
import { until } from './processes.js';
import { pause, takeTurns, withWatches } from './sides.js';

const GIVE_UP_MS = 30_000;

/** From the write until the app, asked every 2 ms, gives the new content. */
async function timeSave({ tool, workspace, session }, restart) {
  const pid = await workspace.ask('/pid');
  await pause(tool);
  const message = randomBytes(8).toString('hex');
  const printed = session.process.output.length;
  const began = performance.now();
  if (session.save) session.save(message);
  else workspace.write({ 'message.txt': message });
  const hasArrived = async () => (await workspace.ask(restart ? '/started' : '/current')) === message;
  if (!(await until(hasArrived, { everyMs: 2, timeoutMs: GIVE_UP_MS }))) return Infinity;
  const ms = performance.now() - began;
  if (session.idle) await session.process.waitFor(session.idle, printed);
  if (!restart && (await workspace.ask('/pid')) !== pid) throw session.process.failure('restarted the app');
  return ms;
}

/** Resolves to each tool's times, and to each watcher's memory after its saves. */
export async function timeSaves(sides, { saves, peerSaves }, { restart }) {
  const memory = new Map(sides.filter(({ session }) => !session.save).map(({ tool }) => [tool, []]));
  const times = await takeTurns(sides, { rounds: saves, peerTurns: peerSaves }, async (side) => {
    const ms = await timeSave(side, restart);
    memory.get(side.tool)?.push(side.session.process.residentMegabytes());
    return ms;
  });
  return { times, memory };
}

export function restarts(tools, options, record) {
  return withWatches(tools, { restart: true }, async (sides) => {
    const { times, memory } = await timeSaves(sides, options, { restart: true });
    record('restart', times);
    record('memory', memory);
  });
}

export async function besideRelease(tools, options, record) {
  for (const [row, restart] of Object.entries({ releaseRestart: true, releaseSave: false })) {
    await withWatches(tools, { restart }, async (sides) =>
      record(row, (await timeSaves(sides, options, { restart })).times),
    );
  }
}
