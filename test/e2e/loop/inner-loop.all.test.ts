import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { createSandbox, freePort, httpGet, platform } from '../../support/index.js';
import { containerTree, expectConverges, expectSynced, inContainer, startWatch } from './trees.js';

const users = ['', '-named', '-root'];
const images =
  platform === 'local'
    ? ['unused']
    : ['busybox', 'gnu'].flatMap((tools) => users.map((user) => `node-${tools}${user}`));

test.each(images)('create, push, watch and delete on the image %s', async (image) => {
  const box = await createSandbox();
  await box.ok(`create nodejs sample --starter --port ${await freePort()}`);
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace(/image: .*/, `image: ${image}`), 'old/note.txt': 'x' });
  box.write({ 'bin/tool': '#!/bin/sh\necho runs\n' }, 0o755);
  fs.symlinkSync('../server.js', box.path('bin/link'));
  fs.symlinkSync('nowhere', box.path('dangling'));
  fs.mkdirSync(box.path('empty'));

  await box.ok('push');
  await expect.poll(() => box.get()).toContain('Hello from Node.js');
  await expectSynced(box);
  expect(await inContainer(box, 'bin/tool')).toBe('runs');
  const again = await box.ok('push');
  expect(again.stdout).toContain('No changes');
  expect(again.stdout).not.toMatch(/Starting "|Syncing/);

  const { watch, url } = await startWatch(box);
  box.write({ 'server.js': box.read('server.js').replace('Hello from', 'Edited in') });
  await expect.poll(() => httpGet(url)).toContain('Edited in Node.js');
  box.remove('old/note.txt');
  box.write({ 'empty/late.txt': 'late' });
  await expectConverges(box);
  expect(await containerTree(box)).not.toHaveProperty(['old/note.txt']);
  expect((await watch.stop()).code).toBe(0);
  await expect.poll(() => box.get()).toContain('Edited in Node.js');
  expect((await box.ok('push')).stdout).toContain('No changes');

  await box.ok('delete -f');
  await expect.poll(() => box.leftovers()).toEqual([]);
});
