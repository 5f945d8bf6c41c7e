import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { localProcesses } from '../support/hosted.js';
import { createSandbox, httpGet, ROOT } from '../support/index.js';
import { copyCheckout, expectInstallToWork, npm } from '../support/package.js';

test('the packed package runs outside the checkout', async () => {
  const box = await createSandbox();
  const checkout = copyCheckout(box);
  fs.symlinkSync(join(ROOT, 'node_modules'), join(checkout, 'node_modules'));
  await npm(box, ['pack', '--pack-destination', box.root], checkout);
  const tarball = fs.readdirSync(box.root).find((name) => name.endsWith('.tgz'));
  await expectInstallToWork(box, join(box.root, tarball));
});

test('`npm start` serves the starter, follows a save, and leaves nothing behind', async () => {
  const box = await createSandbox();
  const demo = box.spawn([process.execPath, join(ROOT, 'test/demo.js')]);
  box.defer(() => demo.stop());
  const [, source] = await demo.waitFor(/edit and save (\S+server\.js)/);
  await demo.waitFor('Watching for changes');
  const [url] = /http:\/\/(127\.0\.0\.1|localhost):\d+/.exec(demo.text);
  await expect.poll(() => httpGet(url)).toContain('Hello from Node.js!');

  fs.writeFileSync(source, fs.readFileSync(source, 'utf8').replace('Hello from', 'Saved in'));
  await expect.poll(() => httpGet(url)).toContain('Saved in Node.js!');

  const scratch = dirname(dirname(source));
  expect(await localProcesses(scratch)).not.toEqual([]);
  expect((await demo.stop()).code).toBe(0);
  expect(await localProcesses(scratch)).toEqual([]);
  expect(fs.existsSync(scratch)).toBe(false);
});
