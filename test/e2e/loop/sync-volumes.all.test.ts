import * as fs from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { inContainer } from './trees.js';

// On the cluster the namespace is `restricted`, so the container's user is not root.
const box = useSandbox();

beforeAll(async () => {
  const volumeMounts = [
    { name: 'modules', path: '/projects/web/client/node_modules' },
    { name: 'uploads', path: '/projects/uploads' },
  ];
  const components = volumeMounts.map(({ name }) => ({ name, volume: { ephemeral: true } }));
  await box.writeApp({ container: { volumeMounts }, components });
  box.write({ 'web/a': 'a\n', 'web/client/package.json': '{}\n', 'uploads/seed': 'seed\n', 'uploads/old/seed': '' });
});

test('files arrive beside a volume and in it', async () => {
  await box.ok('push');
  expect(await inContainer(box, 'cat web/a web/client/package.json uploads/seed')).toBe('a\n{}\nseed');
  await inContainer(box, 'echo 1 >uploads/data; echo 2 >uploads/old/data; echo 3 >web/client/node_modules/data');
});

const data = () => inContainer(box, 'cat uploads/data uploads/old/data web/client/node_modules/data');

test("deleting a folder in, at or above a mount point keeps the volume's data", async () => {
  for (const folder of ['uploads/old', 'uploads', 'web']) {
    box.remove(folder);
    await box.ok('push');
    expect(await data()).toBe('1\n2\n3');
  }
  expect(await inContainer(box, 'echo uploads/* uploads/old/* web/* web/client/*')).toBe(
    'uploads/data uploads/old uploads/old/data web/client web/client/node_modules',
  );
});

test('a link or a file does not replace a volume, or a folder of its data', async () => {
  fs.symlinkSync('.', box.path('uploads'));
  box.write({ web: 'a file' });
  expect((await box.ok('push')).stderr).toMatch(/uploads is not synced: .* volume/);
  box.remove('uploads');
  box.write({ 'uploads/old': 'a file' });
  expect((await box.odo('push')).code).toBe(1);
  expect(await data()).toBe('1\n2\n3');
  box.remove('uploads');
  await box.ok('push');
  expect(await data()).toBe('1\n2\n3');
});
