// How our time and memory grow with the project.
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { describeTree, fileDigest } from './contents.cjs';
import { writeGibibyte, writeTree } from './files.js';
import { megabytesIn } from './processes.js';
import { pushAndAwait } from './pushes.js';
import { timeSaves } from './saves.js';
import { withSides } from './sides.js';

const IGNORED_FILES = 20_000;
const IDLE_MS = 5000;
const IDLE_SAMPLES = 7;

async function idleCpuShares(watch) {
  // The index is written, and garbage collected, for a while after the last save.
  await delay(IDLE_MS * 5);
  const shares = [];
  while (shares.length < IDLE_SAMPLES) {
    const before = watch.cpuMs();
    await delay(IDLE_MS);
    shares.push(((watch.cpuMs() - before) / IDLE_MS) * 100);
  }
  return shares;
}

export async function largeProjects(tool, { runs }, record) {
  for (const count of [0, 10_000, 100_000]) {
    await withSides([tool], { restart: false }, pushAndAwait, async ([side]) => {
      const { workspace } = side;
      if (count > 0) {
        writeTree(join(workspace.project, 'node_modules'), IGNORED_FILES);
        writeTree(join(workspace.project, 'tree'), count);
        record(`firstSync${count}`, new Map([[tool, [(await tool.push(workspace)).ms]]]));
        await workspace.expectAnswer('/treeDigest/tree', describeTree(join(workspace.project, 'tree')).digest);
        await workspace.expectAnswer('/count/node_modules', '0');
      }
      side.session = await tool.watch(workspace);
      const { times, memory } = await timeSaves([side], { saves: runs }, { restart: false });
      record(`save${count}`, times);
      record(`memory${count}`, memory);
      if (count === 100_000) record('idle', new Map([[tool, await idleCpuShares(side.session.process)]]));
    });
  }
}

export function largeFile(tool, _options, record) {
  return withSides([tool], { restart: false }, pushAndAwait, async ([{ workspace }]) => {
    const recordPeakOfPush = async (row) => {
      const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(import.meta.dirname, 'peak-memory.cjs'))}` };
      const { output } = await workspace.run([...tool.argv, 'push'], { env });
      record(row, new Map([[tool, [megabytesIn(output, 'VmHWM')]]]));
    };
    workspace.write({ 'message.txt': 'second' });
    await recordPeakOfPush('smallPush');
    await workspace.expectAnswer('/current', 'second');
    writeGibibyte(join(workspace.project, 'large'));
    await recordPeakOfPush('largePush');
    await workspace.expectAnswer('/fileDigest/large', fileDigest(join(workspace.project, 'large')));
  });
}
