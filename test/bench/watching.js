// The rows that share one running watch of each tool, with no restart after a save.
import { join } from 'node:path';
import { httpGet } from '../support/network.js';
import { HOME_LINK } from '../support/proxy.js';
import { growingFile, jar, writeSources, writeTree } from './files.js';
import { timeSaves } from './saves.js';
import { pause, takeTurns, withWatches } from './sides.js';
import { timeRebuilds, timeTrees } from './transfers.js';
import { withWorkspace } from './workspace.js';

const saves = async (sides, options) => (await timeSaves(sides, options, { restart: false })).times;

const trees = (write, countOption) => (sides, options) =>
  withWorkspace(({ root }) => {
    write(join(root, 'tree'));
    return timeTrees(sides, options[countOption], join(root, 'tree'));
  });

async function forwardedRequests(sides, { runs }) {
  const forwarding = sides.filter(({ session }) => session.forwardedPort);
  const ports = new Map();
  for (const side of forwarding) ports.set(side, await side.session.forwardedPort());
  return takeTurns(forwarding, { rounds: runs }, async (side) => {
    await pause(side.tool);
    const began = performance.now();
    await httpGet(`http://127.0.0.1:${ports.get(side)}/current`);
    return performance.now() - began;
  });
}

export const LOCAL_ROWS = { save: saves, tree: trees((root) => writeTree(root, 10_000), 'trees') };

export const REMOTE_ROWS = {
  'remote-save': saves,
  'remote-forward': forwardedRequests,
  'remote-sources': trees(writeSources, 'tries'),
  'remote-insert': (sides, options) => timeRebuilds(sides, options, 'large.bin', growingFile()),
  'remote-jar': (sides, options) => timeRebuilds(sides, options, 'app.jar', jar),
};

const watching = (rows, link) => (tools, options, record) =>
  withWatches(tools, { restart: false, link }, async (sides) => {
    for (const [row, measure] of Object.entries(rows)) {
      if (options.rows.includes(row)) record(row, await measure(sides, options));
    }
  });

export const localWatches = watching(LOCAL_ROWS);
export const remoteWatches = watching(REMOTE_ROWS, HOME_LINK);
