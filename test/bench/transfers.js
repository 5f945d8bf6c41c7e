// Many files, or one large file, reach the container under a watch.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { DIRECT_LINK } from '../support/proxy.js';
import { describeTree, fileDigest, fileEnding } from './contents.cjs';
import { until } from './processes.js';
import { pause, takeTurns } from './sides.js';

const GIVE_UP_MS = 60_000;
const SETTLE_MS = 10_000;
const ASK_EVERY_MS = 20;

/** From `change` until `hasArrived`, a cheap question. The time counts only if the content then has the right digest. */
async function timeChange({ tool, session }, change, hasArrived, isWhole) {
  await pause(tool);
  const printed = session.process.output.length;
  const began = performance.now();
  let ended;
  const isDone = async () => {
    if (!(await hasArrived())) return false;
    ended = performance.now();
    return isWhole();
  };
  const [, arrived] = await Promise.all([change(), until(isDone, { everyMs: ASK_EVERY_MS, timeoutMs: GIVE_UP_MS })]);
  if (!arrived) console.error(session.process.failure('did not bring the files in time').message);
  await untilIdle(session, printed);
  return arrived ? ended - began : Infinity;
}

function untilIdle({ idle, process }, printed) {
  return until(() => !idle || idle.test(process.output.slice(printed)), { timeoutMs: SETTLE_MS });
}

/** The folder is moved into the project in one step, and out again after the try. */
export function timeTrees(sides, tries, folder) {
  const { names, digest } = describeTree(folder);
  let count = 0;
  return takeTurns(sides, { rounds: tries, isSlow: true }, async (side) => {
    const { workspace, session } = side;
    const name = `tree${count++}`;
    await session.beforeTree?.();
    await workspace.tell(`/expect/${name}`, names);
    const moveIn = () => {
      fs.renameSync(folder, join(workspace.project, name));
      return session.send?.(name);
    };
    try {
      return await timeChange(
        side,
        moveIn,
        async () => (await workspace.ask(`/hasExpected/${name}`)) === 'true',
        async () => (await workspace.ask(`/treeDigest/${name}`, GIVE_UP_MS)) === digest,
      );
    } finally {
      const printed = session.process.output.length;
      fs.renameSync(join(workspace.project, name), folder);
      session.remove?.(name);
      // Not every peer removes all the files, so that is not insisted on.
      const isGone = async () => (await workspace.ask(`/count/${name}`)) === '0';
      await Promise.all([until(isGone, { everyMs: 200, timeoutMs: SETTLE_MS }), untilIdle(session, printed)]);
      await delay(500);
    }
  });
}

/** A file that is in the container is replaced in one step, as a build does it. `contentOf(n)` gives its versions. */
export async function timeRebuilds(sides, { tries }, name, contentOf) {
  const replace = (side, version) => {
    const { workspace, session } = side;
    const built = join(workspace.root, name);
    fs.writeFileSync(built, contentOf(version));
    const [ending, digest] = [fileEnding(built), fileDigest(built)];
    const moveIn = () => {
      fs.renameSync(built, join(workspace.project, name));
      return session.send?.(name, { compress: false });
    };
    return timeChange(
      side,
      moveIn,
      async () => (await workspace.ask(`/fileEnding/${name}`)) === ending,
      async () => (await workspace.ask(`/fileDigest/${name}`, GIVE_UP_MS)) === digest,
    );
  };
  // The first copy is not timed. Only ours gets it over the slow link, because ours learns the link's speed from it.
  await Promise.all(
    sides.map((side) => side.workspace.withLink(side.tool.name === 'ours' ? {} : DIRECT_LINK, () => replace(side, 0))),
  );
  const versions = new Map(sides.map((side) => [side, 0]));
  const next = (side) => replace(side, versions.set(side, versions.get(side) + 1).get(side));
  // The floor sends the whole file, as the peers do, and the goals do not name it.
  const [floors, others] = [true, false].map((isFloor) => sides.filter(({ session }) => !!session.send === isFloor));
  return new Map([
    ...(await takeTurns(others, { rounds: tries, isSlow: true }, next)),
    ...(await takeTurns(floors, { rounds: 1 }, next)),
  ]);
}
