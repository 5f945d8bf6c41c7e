// A side is a tool with a workspace of its own. All sides of a row are up at once and take turns, so that the machine's
// drift falls on each.
import { randomInt } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { FEWEST_SAMPLES, median } from './statistics.js';
import { Workspace } from './workspace.js';

/** What one tool fails at does not cost the figures of the others. */
export function reportFailure(what, error) {
  console.error(`${what} failed: ${error.message}`);
  process.exitCode = 1;
}

/** Gives `work` the sides that have joined the cluster, and for which `prepare` has succeeded. */
export async function withSides(tools, { link, restart }, prepare, work) {
  const all = tools.map((tool) => ({ tool, workspace: new Workspace() }));
  const setUp = async (side) => {
    try {
      await side.workspace.joinCluster(link);
      side.tool.setUp(side.workspace, { restart });
      await prepare(side);
      return [side];
    } catch (error) {
      reportFailure(`Setting up ${side.tool.name}`, error);
      return [];
    }
  };
  try {
    return await work((await Promise.all(all.map(setUp))).flat());
  } finally {
    await Promise.all(all.map(({ workspace }) => workspace.close()));
  }
}

/** Each side also has the `session` of its running watch. */
export function withWatches(tools, settings, work) {
  const watch = async (side) => (side.session = await side.tool.watch(side.workspace, settings));
  return withSides(tools, settings, watch, work);
}

/** Of a random length, so that a change does not fall in step with a tool's timer. */
export const pause = (tool) => delay(tool.isPeer ? randomInt(300, 1300) : randomInt(200, 400));

/** The turns of a peer, spread over the rounds. */
const isDue = (round, rounds, turns) => Math.ceil(((round + 1) * turns) / rounds) > Math.ceil((round * turns) / rounds);

/**
 * Resolves to each tool's samples, as `measure(side)` gives them. A side whose try fails or never finishes takes no more.
 *
 * @param peerTurns how many of the rounds a peer takes part in
 * @param isSlow for work that takes peers long: they all try once, and only the fastest of them goes on
 */
export async function takeTurns(sides, { rounds, peerTurns = rounds, isSlow = false }, measure) {
  const samples = new Map(sides.map((side) => [side, []]));
  const out = new Set();
  const turn = async (side) => {
    if (out.has(side)) return;
    const sample = await measure(side).catch((error) => {
      reportFailure(side.tool.name, error);
      return Infinity;
    });
    samples.get(side).push(sample);
    if (sample === Infinity) out.add(side);
  };
  const [peers, others] = [true, false].map((isPeer) => sides.filter(({ tool }) => !!tool.isPeer === isPeer));
  const turnsOfPeers = Math.min(rounds, isSlow ? FEWEST_SAMPLES : peerTurns);
  const fastestPeer = () =>
    peers.filter((side) => !out.has(side)).sort((a, b) => median(samples.get(a)) - median(samples.get(b)))[0];

  for (let round = 0; round < rounds; round++) {
    for (const side of round % 2 ? others.toReversed() : others) await turn(side);
    if (!isDue(round, rounds, turnsOfPeers)) continue;
    for (const side of peers) if (!isSlow || round === 0 || side === fastestPeer()) await turn(side);
  }
  // The lead may have changed hands.
  while (fastestPeer() && samples.get(fastestPeer()).length < turnsOfPeers) await turn(fastestPeer());
  return new Map([...samples].map(([{ tool }, values]) => [tool, values]));
}
