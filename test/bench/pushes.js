// Commands that run once and end.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { HOME_LINK } from '../support/proxy.js';
import { describeTree, filesIn } from './contents.cjs';
import { writeSources } from './files.js';
import { until } from './processes.js';
import { pause, takeTurns, withSides } from './sides.js';
import { withWorkspace } from './workspace.js';

const CHANGED_SHARE = 0.01;
const CUT_AT_SHARE = 0.9;

export async function pushAndAwait({ tool, workspace }) {
  await tool.push(workspace);
  await workspace.awaitApp();
}

export const idlePushes = (row, link) => (tools, options, record) => {
  // The first push may have written files of its own into the project, so the second does not count.
  const prepare = (side) => pushAndAwait(side).then(() => side.tool.push(side.workspace));
  return withSides(
    tools.filter((tool) => tool.push),
    { restart: true, link },
    prepare,
    async (sides) => {
      const push = async ({ tool, workspace }) => {
        const pid = await workspace.ask('/pid');
        const { ms } = await tool.push(workspace);
        if (!tool.isPeer && (await workspace.ask('/pid')) !== pid)
          throw new Error('A push with no change restarted the app.');
        return ms;
      };
      record(row, await takeTurns(sides, { rounds: options.runs, peerTurns: link && options.peerSaves }, push));
    },
  );
};

/** From an empty namespace and a project that was never pushed, until the pod answers. The home folder is kept. */
async function timeFirstPush({ tool, workspace }) {
  await workspace.reset();
  tool.setUp(workspace, { restart: true });
  const pods = await workspace.followPodAddress();
  await pause(tool);
  const began = performance.now();
  const timeAnswer = async () => {
    const answers = async () => workspace.podAddress && (await workspace.ask('/started', 200));
    return (await until(answers, { everyMs: 10, timeoutMs: 60_000 })) ? performance.now() - began : Infinity;
  };
  try {
    return (await Promise.all([timeAnswer(), (tool.firstPush ?? tool.push)(workspace)]))[0];
  } finally {
    pods.kill();
    await workspace.emptyNamespace();
  }
}

export function firstPushes(tools, options, record) {
  const pushing = tools.filter((tool) => tool.firstPush ?? tool.push);
  // One try each fills the caches in the home folder, such as kubectl's list of APIs.
  return withSides(pushing, { restart: true, link: HOME_LINK }, timeFirstPush, async (sides) =>
    record('remote-first-push', await takeTurns(sides, { rounds: options.firstPushes, isSlow: true }, timeFirstPush)),
  );
}

/** What a push sends when the files are mostly there but the index cannot be trusted. */
export function recoveries(tool, { tries }, record) {
  return withSides([tool], { restart: false, link: HOME_LINK }, pushAndAwait, async ([{ workspace }]) => {
    const tree = join(workspace.project, 'tree');
    const rows = { wholeTreeBytes: [], lostIndexBytes: [], lostIndex: [], cutStreamBytes: [] };
    const push = async () => {
      let ms;
      const bytes = await workspace.proxy.bytesSentBy(async () => ({ ms } = await tool.push(workspace)));
      await workspace.expectAnswer('/treeDigest/tree', describeTree(tree).digest);
      return { ms, bytes };
    };
    const removeTree = () => {
      fs.rmSync(tree, { recursive: true });
      return push();
    };
    for (let attempt = 0; attempt < Math.min(tries, 3); attempt++) {
      writeSources(tree);
      const whole = await push();
      rows.wholeTreeBytes.push(whole.bytes / 1000);

      const changed = filesIn(tree).filter((_, index) => index % (1 / CHANGED_SHARE) === 0);
      for (const path of changed) fs.appendFileSync(tree + path, '// changed\n');
      fs.rmSync(join(workspace.project, '.odo/odo-file-index.json'));
      const lost = await push();
      rows.lostIndexBytes.push(lost.bytes / 1000);
      rows.lostIndex.push(lost.ms);
      await removeTree();

      writeSources(tree);
      workspace.proxy.cutAfter(Math.round(whole.bytes * CUT_AT_SHARE));
      // Whether the cut push gives up or goes on by itself, all that follows the cut counts.
      const cut = await workspace.proxy.bytesSentBy(() => workspace.start([...tool.argv, 'push']).closed);
      rows.cutStreamBytes.push((cut - whole.bytes * CUT_AT_SHARE + (await push()).bytes) / 1000);
      await removeTree();
    }
    for (const [row, samples] of Object.entries(rows)) record(row, new Map([[tool, samples]]));
  });
}

export function startUps(tools, { runs }, record) {
  return withWorkspace(async (workspace) => {
    for (const tool of tools) tool.setUp(workspace, {});
    const sides = tools.map((tool) => ({ tool }));
    for (const row of ['help', 'version', 'complete']) {
      const start = async ({ tool }) => {
        const { argv, env, prints } = tool.quick[row];
        const { ms, output } = await workspace.run(argv, { env });
        if (prints && !prints.test(output)) throw new Error(`It did not print ${prints}:\n${output}`);
        return ms;
      };
      for (const side of sides) await start(side);
      // A start is short, and its time varies much.
      record(row, await takeTurns(sides, { rounds: runs * 3, peerTurns: runs }, start));
    }
  });
}
