import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

test('under watch --all, a deleted component leaves the others watched', async () => {
  const box = await createSandbox({ name: 'all' });
  const [one, two] = [box.component('all/one'), box.component('all/two')];
  await one.writeApp({ name: 'one' });
  await two.writeApp({ name: 'two' });
  const watch = box.start('watch --all --random-ports');
  await watch.waitFor('Watching for changes');
  await watch.waitFor('Watching for changes');
  await one.ok('delete -f');
  await watch.waitFor('"one" has been deleted');
  two.setMessage('still watched');
  await expect.poll(() => two.get()).toBe('still watched');
  await two.ok('delete -f');
  expect((await watch.exited).code).toBe(1);
});

test('a session stays in its project when the settings name another', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const dev = box.start('dev --random-ports');
  await dev.waitFor('Watching for changes');
  await box.ok('env set Project other');
  await dev.waitFor('this session stays in default');
  box.setMessage('stayed');
  await expect.poll(() => box.get()).toBe('stayed');
  await dev.stop();
  await expect.poll(() => box.leftovers()).toEqual([]);
});

test('a rename under a session is no deletion', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const dev = box.start('dev --random-ports');
  await dev.waitFor('Watching for changes');
  await box.ok('config set Name shop -f --now');
  box.name = 'shop';
  box.setMessage('renamed');
  await expect.poll(() => box.get()).toBe('renamed');
  expect((await dev.stop()).code).toBe(0);
  await expect.poll(() => box.leftovers()).toEqual([]);
});
