import * as fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createSandbox, ROOT } from '../../support/index.js';

// Prints, for each chunk, whether V8 took its code from the cache.
const PROBE = `const vm = require('vm');
vm.Script = class extends vm.Script {
  constructor(...args) {
    super(...args);
    require('fs').writeSync(2, this.cachedDataRejected === false ? 'hit\\n' : 'miss\\n');
  }
};`;

async function setUp() {
  const box = await createSandbox();
  box.write({ 'probe.cjs': PROBE });
  box.env.XDG_CACHE_HOME = box.path('cache');
  const root = box.path('cache/odo/code');

  /** Runs a command, which must print its result and nothing else. */
  async function run({ from = ROOT, flags = [], env = {} } = {}) {
    const argv = [process.execPath, ...flags, '-r', './probe.cjs', join(from, 'bin/odo.cjs'), 'version', '--client'];
    const { stdout, stderr } = await box.spawn(argv, { env }).succeeded();
    expect(stdout).toMatch(/^odo v\d+\.\d+\.\d+ \(\w+\)\n$/);
    return [...new Set(stderr.trim().split('\n'))].sort().join();
  }
  const files = () => fs.readdirSync(root).flatMap((name) => children(join(root, name)));
  return { box, root, run, files };
}

const withEndOverwritten = (content) => content.fill(0xff, content.length - 100);
const children = (folder) => fs.readdirSync(folder).map((name) => join(folder, name));

test('the first run makes a private cache, and later runs only read it', async () => {
  const { root, run, files } = await setUp();
  expect(await run()).toBe('miss');
  expect(fs.readdirSync(root)).toEqual([expect.stringContaining(`${process.version}-${process.platform}-`)]);
  for (const path of [root, ...children(root), ...files()]) expect(fs.statSync(path).mode & 0o077, path).toBe(0);

  const inodes = () => files().map((file) => fs.statSync(file).ino);
  const before = inodes();
  expect(await run()).toBe('hit');
  expect(inodes()).toEqual(before);
});

test('first runs at the same time leave whole files', async () => {
  const { run, files } = await setUp();
  await Promise.all([run(), run(), run()]);
  expect(files().filter((file) => !file.endsWith('.v8'))).toEqual([]);
  expect(await run()).toBe('hit');
});

test.each([
  ['is empty', (file) => fs.truncateSync(file)],
  ['is cut short', (file) => fs.truncateSync(file, 200)],
  ['is for another source', (file) => fs.writeFileSync(file, fs.readFileSync(file).fill(0xff, 10, 20))],
  ['has wrong bytes in its code', (file) => fs.writeFileSync(file, withEndOverwritten(fs.readFileSync(file)))],
  ['others can write', (file) => fs.chmodSync(file, 0o666)],
])('a file that %s is not used, and is replaced', async (_what, damage) => {
  const { run, files } = await setUp();
  await run();
  files().forEach((file) => damage(file));
  expect([await run(), await run()]).toEqual(['miss', 'hit']);
});

test('a cache that V8 refuses is replaced', async () => {
  const { run } = await setUp();
  await run({ flags: ['--no-opt'] });
  expect([await run(), await run()]).toEqual(['miss', 'hit']);
});

test('odo runs where it can make no cache', async () => {
  const { box, run } = await setUp();
  box.write({ cache: 'a file where the folder belongs' });
  expect([await run(), await run()]).toEqual(['miss', 'miss']);
  await run({ env: { XDG_CACHE_HOME: 'relative', HOME: 'relative' } });
  expect(box.exists('relative')).toBe(false);
});

test("as under sudo, another user's cache is neither read nor written", async () => {
  const { box, run, files } = await setUp();
  await run();
  const before = files().map((file) => fs.statSync(file).ino);
  box.write({ 'other-user.cjs': 'process.geteuid = () => 54321;' });
  const flags = ['-r', './other-user.cjs'];
  expect(await run({ flags })).toBe('miss');
  expect(files().map((file) => fs.statSync(file).ino)).toEqual(before);
  box.remove('cache');
  await run({ flags });
  expect(box.exists('cache')).toBe(false);
});

test('each bundle has its own cache, and the last four are kept', async () => {
  const { box, root, run } = await setUp();
  const from = box.path('copy');
  for (const folder of ['bin', 'dist']) fs.cpSync(join(ROOT, folder), join(from, folder), { recursive: true });
  const made = [];
  for (let upgrade = 0; upgrade < 6; upgrade++) {
    fs.appendFileSync(join(from, 'dist/odo.cjs'), '\n');
    expect(await run({ from })).toBe('miss');
    made.push(...fs.readdirSync(root).filter((name) => !made.includes(name)));
  }
  expect(made).toHaveLength(6);
  expect(fs.readdirSync(root).sort()).toEqual(made.slice(2).sort());
});
