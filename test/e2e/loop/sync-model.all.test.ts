import { randomBytes } from 'node:crypto';
import * as fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { noise, prose, spliced } from '../../support/content.js';
import { platform, useSandbox } from '../../support/index.js';
import { expectedTree, randomRounds } from './file-model.js';
import { containerTree, startWatch } from './trees.js';

const SEED = Number(process.env.MODEL_SEED ?? 1);
const ROUNDS = Number(process.env.MODEL_ROUNDS ?? 6);
const timeout = 180_000 + ROUNDS * 20_000;
const images = { local: ['unused'], podman: ['node-gnu'], cluster: ['node-busybox', 'node-gnu', 'node-no-tar'] }[
  platform
];

describe.each(images)(`random edits on %s, seed ${SEED}`, (image) => {
  const box = useSandbox();
  let built: Record<string, string>;
  let proxy: Awaited<ReturnType<typeof box.proxyCluster>>;
  const expected = () => ({ ...expectedTree(box.dir), ...built });

  test('under push', { timeout }, async () => {
    await box.writeApp({ image, build: 'mkdir -p node_modules/dep && echo kept >node_modules/dep/index.js' });
    box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('kind: run', 'kind: debug'), '.odoignore': '' });
    // No random edit removes this one, so each round has a delta.
    box.write({ lasting: Buffer.concat([noise(500_000), prose(1_500_000)]) });
    await box.ok('push');
    // Far enough for compression.
    if (platform === 'cluster') proxy = await box.proxyCluster({ delayMs: 12, upMbitPerSecond: 200 });
    built = Object.fromEntries(Object.entries(await containerTree(box)).filter(([path]) => /^node_modules/.test(path)));
    expect(Object.keys(built)).toHaveLength(3);
    // From here on nothing would make them again.
    box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('kind: build', 'kind: test') });

    let traced = '';
    for (const [round, edits] of randomRounds(SEED, ROUNDS).entries()) {
      for (const edit of edits) edit(box.dir);
      if (round % 3 === 2) box.remove('.odo/odo-file-index.json');
      traced += (await box.ok('push -v 1')).stderr;
      expect(await containerTree(box), `round ${round}`).toEqual(expected());
    }
    // A wrong delta or archive is sent again in a plainer way, so the files alone would not show it.
    expect(traced).not.toContain('is sent again');
    expect(traced.match(/lasting is sent as a delta/g)).toHaveLength(ROUNDS);
  });

  test.runIf(platform === 'cluster')('text is compressed if there is gzip, and an edit is a delta', async () => {
    const [text, random] = [prose(2_000_000), noise(2_000_000)];
    box.write({ text, random });
    const whole = await proxy.bytesSentBy(() => box.ok('push'));
    if (image === 'node-no-tar') expect(whole).toBeGreaterThan(4_000_000);
    else expect(whole).toBeLessThan(2_800_000);

    box.write({ text: spliced(text, 1_500_000, 9, 'edit'), random: spliced(random, 100, 0, noise(4096, 1)) });
    expect(await proxy.bytesSentBy(() => box.ok('push'))).toBeLessThan(200_000);
    expect(await containerTree(box)).toEqual(expected());
    for (const name of ['text', 'random']) box.remove(name);
  });

  test('under watch', { timeout }, async () => {
    const { watch } = await startWatch(box);
    for (const [round, edits] of randomRounds(SEED + 1, ROUNDS).entries()) {
      for (const [position, edit] of edits.entries()) {
        edit(box.dir);
        // Uneven pauses let edits fall before, into and after a sync.
        if (position % 2) await delay([0, 1, 3, 8, 120][(position + round) % 5]);
      }
      await expect.poll(() => containerTree(box), { message: `round ${round}` }).toEqual(expected());
    }
    expect(watch.stderr).not.toContain('✗');
    await watch.stop();
  });

  test('files that grow, shrink and vanish while they are packed', async () => {
    const { watch } = await startWatch(box);
    for (let turn = 0; turn < 40; turn++) {
      box.write({ big: randomBytes(turn % 2 ? 5_000_000 : 100), [`brief-${turn}`]: 'x' });
      await delay(turn % 4 === 0 ? 110 : 3);
      fs.appendFileSync(box.path('big'), 'more');
      box.remove(`brief-${turn}`);
    }
    await expect.poll(() => containerTree(box)).toEqual(expected());
    expect((await watch.stop()).stderr).not.toContain('✗');
  });
});
