// As people install it: root owns the package, and an ordinary user runs it on a current Node.js.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { startWatch } from '../e2e/loop/trees.js';
import { createSandbox, freePort, httpGet, ROOT, useSandbox, type Sandbox } from '../support/index.js';
import { npm, npmGlobal } from '../support/package.js';

/** It has no entry in /etc/passwd, as in many CI containers. */
const USER = 54321;

const installed = useSandbox();
beforeAll(async () => {
  // The build is the one that the run has just made, so the copy has no script to make it again.
  const manifest = JSON.parse(fs.readFileSync(join(ROOT, 'package.json'), 'utf8'));
  for (const path of manifest.files) fs.cpSync(join(ROOT, path), installed.path(path), { recursive: true });
  installed.write({ 'package.json': JSON.stringify({ ...manifest, scripts: {} }) });
  const { stdout } = await npm(installed, ['pack'], installed.dir);
  await npmGlobal(installed, 'install', installed.path(stdout.trim()));
  fs.chmodSync(installed.root, 0o755);
});

function handToUser(box: Sandbox, version: number) {
  const programs = execFileSync(join(ROOT, 'test/cluster/conda-packages'), [`nodejs=${version}`])
    .toString()
    .trim();
  box.cli = join(installed.root, 'prefix/bin/odo');
  box.node = ['setpriv', `--reuid=${USER}`, `--regid=${USER}`, '--clear-groups', join(programs, 'node')];
  Object.assign(box.env, { PATH: `${programs}:/usr/bin:/bin`, USER: undefined, XDG_RUNTIME_DIR: undefined });
  // The shared code cache is root's.
  fs.rmSync(join(box.home, '.cache/odo'));
  execFileSync('chown', ['-R', `${USER}:${USER}`, box.root]);
}

test.each([
  [24, 'local'],
  [24, 'cluster'],
  [22, 'local'],
] as const)('Node.js %i runs the basic loop on %s, with no warning of its own', async (version, platform) => {
  const box = await createSandbox({ platform });
  handToUser(box, version);
  const write = `try { fs.writeFileSync(process.argv[1], '') } catch (error) { console.log(process.version, error.code) }`;
  const probe = await box.spawn([...box.node, '-e', write, box.cli]).succeeded();
  expect(probe.stdout).toMatch(new RegExp(`^v${version}\\.\\S+ EACCES`));

  const results = [await box.ok(`create nodejs sample --starter --port ${await freePort()}`), await box.ok('push')];
  await expect.poll(() => box.get()).toContain('Hello from Node.js');

  const { watch, url } = await startWatch(box);
  box.write({ 'server.js': box.read('server.js').replace('Hello from', 'Edited in') });
  await expect.poll(() => httpGet(url)).toContain('Edited in Node.js');
  results.push(await watch.stop());

  await box.ok(['exec', '--', 'sh', '-c', 'echo made >made']);
  for (const words of ['pull made', 'log', 'describe component', 'list -o json', 'delete -f']) {
    results.push(await box.ok(words));
  }
  expect(box.read('made')).toBe('made\n');
  await expect.poll(() => box.leftovers()).toEqual([]);

  expect(results.filter(({ code, stderr }) => code !== 0 || /\(node:\d+\)|Warning:/.test(stderr))).toEqual([]);
  expect(fs.readdirSync(join(box.home, '.cache/odo/code'))).toEqual([expect.stringMatching(`^v${version}\\.`)]);
});
