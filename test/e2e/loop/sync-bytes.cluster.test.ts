// What a sync sends to a distant cluster, and what it does when a shortcut fails.
import * as fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { noise, prose, spliced } from '../../support/content.js';
import { useSandbox } from '../../support/index.js';
import { containerTree, expectSynced, inContainer, localTree } from './trees.js';

const SIZE = 5_000_000;
/** A push with no change sends about 20 kB. */
const LITTLE = 150_000;

// As root, so that the tests can take utilities away.
const box = useSandbox({ level: 'baseline' });
let proxy: Awaited<ReturnType<typeof box.proxyCluster>>;
let jar = noise(SIZE);
let seed = 0;

function editJar(inserted: Buffer | string = 'edit', name = 'app-1.jar') {
  box.write({ [name]: (jar = spliced(jar, 1_000_000, 0, inserted)) });
}

/** Returns the bytes that it sent. */
async function push() {
  const bytes = await proxy.bytesSentBy(() => box.ok('push'));
  await expectSynced(box);
  return bytes;
}

/** Runs `work` while programs are missing, or are a script that fails. */
async function whileUnusable(programs: string, how: 'missing' | 'broken', work: () => Promise<void>) {
  const stub = how === 'broken' ? `echo 'exit 1' >$name; chmod +x $name;` : '';
  await inContainer(box, `cd /usr/bin; for name in ${programs}; do mv $name $name.away; ${stub} done`);
  await work().finally(() => inContainer(box, `cd /usr/bin; for name in ${programs}; do mv $name.away $name; done`));
}

function writeTree(files: number, content: typeof noise) {
  for (let n = 0; n < files; n++) box.write({ [`tree/${n % 7}/${n}`]: content(50_000, ++seed) });
}

beforeAll(async () => {
  await box.writeApp({ image: 'node-gnu-root' });
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('kind: run', 'kind: debug'), 'app-1.jar': jar });
  await box.ok('push');
  proxy = await box.proxyCluster({ delayMs: 12, upMbitPerSecond: 200 });
});

test('a file whose old version was changed or deleted in the container goes whole', async () => {
  for (const change of [
    'printf x | dd of=app-1.jar bs=1 seek=4000000 conv=notrunc',
    'rm app-1.jar && mkfifo app-1.jar',
  ]) {
    await inContainer(box, change);
    editJar();
    const bytes = await push();
    expect(bytes).toBeGreaterThan(SIZE);
    expect(bytes).toBeLessThan(SIZE + LITTLE);
  }
});

test('a file that replaces one of another name is a delta, and only its signature is kept', async () => {
  box.remove('app-1.jar');
  editJar('edit', 'app-2.jar');
  expect(await push()).toBeLessThan(LITTLE);
  expect(fs.readdirSync(box.path('.odo/env/signatures.cluster'))).toHaveLength(1);
  fs.renameSync(box.path('app-2.jar'), box.path('app-1.jar'));
});

test('a delta needs no dd, and without a SHA-1 program the file goes whole', async () => {
  await whileUnusable('dd', 'missing', async () => {
    editJar();
    expect(await push()).toBeLessThan(LITTLE);
  });
  await whileUnusable('sha1sum', 'missing', async () => {
    editJar();
    expect(await push()).toBeGreaterThan(SIZE);
  });
});

test('a gzip or tar that fails is done without, and little is sent twice', async () => {
  await whileUnusable('gzip tar', 'broken', async () => {
    writeTree(80, prose);
    expect(await push()).toBeLessThan(6_000_000);
  });
  await whileUnusable('gzip', 'broken', async () => {
    box.write({ log: prose(SIZE) });
    expect(await push()).toBeLessThan(SIZE * 1.4);
  });
});

test('a delta that is cut leaves the old file, and is sent again', async () => {
  const before = localTree(box.dir);
  editJar(noise(600_000, ++seed));
  proxy.cutAfter(300_000);
  expect((await box.odo('push')).code).toBe(1);
  expect(await containerTree(box)).toEqual(before);
  expect(await push()).toBeLessThan(600_000 + LITTLE);
});

test('the next push removes the part of a large file that was cut, even if it has nothing to send', async () => {
  box.write({ unwanted: noise(SIZE, ++seed) });
  proxy.cutAfter(SIZE * 0.8);
  expect((await box.odo('push')).code).toBe(1);
  await expect.poll(() => inContainer(box, 'ls .odo')).toContain('large-');
  box.remove('unwanted');
  await push();
  expect(await inContainer(box, 'ls .odo')).not.toMatch(/^large-\w+$/m);
});

test('a large file that is rewritten during its upload arrives once, as the new version', async () => {
  box.write({ rebuilt: noise(3 * SIZE, ++seed) });
  proxy.upMbitPerSecond = 2;
  const before = proxy.bytesSent;
  const pushing = box.start('push');
  await expect.poll(() => proxy.bytesSent - before).toBeGreaterThan(LITTLE);
  box.write({ rebuilt: prose(3.2 * SIZE) });
  proxy.upMbitPerSecond = 200;
  // A second sync would be the correction of a wrong file.
  expect((await pushing.succeeded()).output.match(/Syncing files: rebuilt/g)).toHaveLength(1);
  await expectSynced(box);
  box.remove('rebuilt');
  await box.ok('push');
});

test('after a cut, each file is the old or the new one, and only the rest is sent', async () => {
  const before = localTree(box.dir);
  writeTree(80, noise);
  const after = localTree(box.dir);
  proxy.cutAfter(3_800_000);
  expect((await box.odo('push')).code).toBe(1);
  const found = Object.entries(await containerTree(box));
  expect(found.filter(([path, what]) => what !== before[path] && what !== after[path])).toEqual([]);

  const missing = found.filter(([path, what]) => what !== after[path]).length;
  expect(missing).toBeLessThan(70);
  expect(await push()).toBeLessThan(missing * 51_000 + LITTLE);
  await expect.poll(() => inContainer(box, 'ls .odo')).not.toMatch(/^(in|large)-/m);
});

test('after a lost index, a large file is still a delta', async () => {
  box.remove('.odo/odo-file-index.json');
  editJar();
  expect(await push()).toBeLessThan(LITTLE);
});
