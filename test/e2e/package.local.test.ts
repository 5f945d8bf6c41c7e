import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { localProcesses } from '../support/hosted.js';
import { createSandbox, freePort, httpGet, ROOT, useSandbox, type Sandbox } from '../support/index.js';
import { copyCheckout, expectInstallToWork, npm, npmGlobal } from '../support/package.js';
import { buildRelease, RELEASES } from './releases/releases.js';

async function pack(box: Sandbox, folder: string) {
  const { stdout } = await npm(box, ['pack', '--pack-destination', box.root], folder);
  return join(box.root, stdout.trim().split('\n').at(-1));
}

/** Packs a release's own files, without the script that would build them again. */
async function packRelease(box: Sandbox, commit: string) {
  const [release, copy] = [await buildRelease(commit), box.component('release')];
  for (const folder of ['bin', 'dist'])
    fs.cpSync(join(release, folder), copy.path(folder), { recursive: true, filter: (path) => !path.includes('/v8-') });
  const manifest = JSON.parse(fs.readFileSync(join(release, 'package.json'), 'utf8'));
  copy.write({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  return pack(box, copy.dir);
}

// npm and the bundler only compute, so on a busy machine they are slow, not stuck.
describe('the packed package', { timeout: 900_000 }, () => {
  const packed = useSandbox();
  let tarball;
  beforeAll(async () => {
    const checkout = copyCheckout(packed);
    fs.symlinkSync(join(ROOT, 'node_modules'), join(checkout, 'node_modules'));
    tarball = await pack(packed, checkout);
    fs.rmSync(checkout, { recursive: true });
  }, 900_000);
  const tar = async (...args) => (await packed.spawn(['tar', '-f', tarball, ...args]).succeeded()).stdout;

  test('replaces the package `odo` as the manual says, and runs outside the checkout', async () => {
    const box = await createSandbox();
    await npmGlobal(box, 'install', await packRelease(box, RELEASES[0]));
    await expect(npmGlobal(box, 'install', tarball)).rejects.toThrow('EEXIST');
    await npmGlobal(box, 'uninstall', 'odo');
    await expectInstallToWork(box, tarball);
    expect(fs.readdirSync(join(box.root, 'prefix/lib/node_modules'))).toEqual(['odo-devfile']);
  });

  test('holds its licence, and no compiled code', async () => {
    expect(await tar('-xzO', 'package/LICENSE')).toMatch(/Apache License\s+Version 2\.0/);
    const built = (await tar('-tz')).split('\n').filter((path) => path.startsWith('package/dist/'));
    expect(built.filter((path) => !path.endsWith('.cjs')).sort()).toEqual([
      'package/dist/THIRD-PARTY-NOTICES.txt',
      ...['dashboard.css', 'dashboard.js', 'icon.svg', 'index.html'].map((name) => `package/dist/dashboard/${name}`),
    ]);
  });

  test('has a notice for each library in the bundle, under a licence that allows it', async () => {
    const notices = await tar('-xzO', 'package/dist/THIRD-PARTY-NOTICES.txt');
    const entries = [...notices.matchAll(/^={80}\n(\S+) \S+ \((.*)\)$/gm)];
    const names = entries.map(([, name]) => name);
    // Imported by us; by a library; on first use; in part; and the bundler's helpers.
    expect(names).toEqual(expect.arrayContaining(['yaml', 'streamx', 'socks', '@kubernetes/client-node', 'rolldown']));
    expect(names, 'those of the dashboard').toEqual(expect.arrayContaining(['preact', 'anser']));
    for (const unbundled of ['vitest', 'typescript', 'string-width', 'odo-devfile'])
      expect(names).not.toContain(unbundled);
    expect(notices).toContain(fs.readFileSync(join(ROOT, 'node_modules/yaml/LICENSE'), 'utf8').trim());
    const permissive = /^(MIT|ISC|0BSD|BSD-[23]-Clause|Apache-2\.0)$/;
    expect(entries.filter(([, , licence]) => !permissive.test(licence)).map(([line]) => line)).toEqual([]);
  });
});

test('`npm start` serves the starter, follows a save, and leaves nothing behind', async () => {
  const box = await createSandbox();
  // Another test could take the starter's own port between odo's check and the start of the server.
  const demo = box.spawn([process.execPath, join(ROOT, 'test/demo.js'), '--port', String(await freePort())]);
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
