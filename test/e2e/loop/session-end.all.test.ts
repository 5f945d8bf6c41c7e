import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { createSandbox, platform } from '../../support/index.js';

test.each(['watch', 'dev'])('%s ends when its component is deleted, and does not bring it back', async (command) => {
  const box = await createSandbox();
  await box.writeApp();
  // Without its settings, the folder's component has the devfile's name, under which it must not come back either.
  await box.ok('env set Name shop');
  const session = box.start(`${command} --random-ports`);
  await session.waitFor('Watching for changes');
  if (command === 'watch') await box.ok('delete --all -f');
  else if (platform === 'cluster') await box.kubectl('delete deployment shop-app');
  else await box.component('elsewhere').ok('delete shop -f');
  expect(await session.exited).toMatchObject({ code: 1, stderr: expect.stringContaining('"shop" has been deleted') });
  await expect.poll(() => box.leftovers()).toEqual([]);
});

test('a watch stops when its folder is moved, and the container keeps its files', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const watch = box.start('watch --random-ports');
  await watch.waitFor('Watching for changes');
  const former = box.dir;
  fs.renameSync(former, (box.dir = `${former}-moved`));
  expect(await watch.exited).toMatchObject({ code: 1, stderr: expect.stringContaining(`${former} has been moved`) });
  expect(fs.existsSync(former)).toBe(false);
  await expect.poll(() => box.get('/file/server.js')).toBe(box.read('server.js'));

  const dev = box.start('dev --random-ports');
  await dev.waitFor('Watching for changes');
  fs.renameSync(box.dir, former);
  expect((await dev.exited).stderr).toContain('has been moved');
  expect(fs.existsSync(box.dir)).toBe(false);
  await expect.poll(() => box.leftovers()).toEqual([]);
});
