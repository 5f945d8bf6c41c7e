import * as fs from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { freePort, httpGet, server, useSandbox, type Program } from '../../support/index.js';
import { expectConverges, startWatch, syncsIn } from './trees.js';

const box = useSandbox();
const build = 'echo building; test ! -e broken';
let watch: Program;
let url: string;
const count = (pattern: RegExp) => watch.text.match(pattern)?.length ?? 0;

beforeAll(async () => {
  await box.writeApp({ build });
  box.write({ '.gitignore': '.odo\ncache/\n*.log\n', 'cache/old': '' });
  ({ watch, url } = await startWatch(box, ['--port-forward', `${await freePort()}:${box.port}`]));
});

test('pushes first, forwards the endpoint and streams the log', async () => {
  await expect.poll(() => httpGet(url)).toBe('hello');
  await expect.poll(() => watch.text).toContain('runtime: listening: hello');
});

test('ignored files and our own cause nothing', async () => {
  const before = syncsIn(watch.text).length;
  box.write({ 'cache/new': 'x', 'app.log': 'x', '.odo/note': 'x' });
  fs.utimesSync(box.path('server.js'), new Date(), new Date());
  await box.ok('exec -- true');
  box.setMessage('second');
  await expect.poll(() => httpGet(url)).toBe('second');
  await expect.poll(() => syncsIn(watch.text)).toHaveLength(before + 1);
  for (const ignored of ['cache', 'app.log']) box.remove(ignored);
});

test('survives a failed build, which it does not repeat until a change', async () => {
  box.write({ broken: 'yes' });
  await watch.waitFor(/"build" failed[^]*building/);
  await box.ok('exec -- true');
  expect(await httpGet(url)).toBe('second');
  expect(count(/"build" failed/g)).toBe(1);
  box.remove('broken');
  box.setMessage('fixed');
  await expect.poll(() => httpGet(url)).toBe('fixed');
});

test('a half-written save and a burst end in the right tree', async () => {
  const text = server('whole', box.port);
  const file = fs.openSync(box.path('server.js'), 'w');
  for (const half of [text.slice(0, 50), text.slice(50)]) {
    await delay(20);
    fs.writeSync(file, half);
  }
  fs.closeSync(file);
  await expect.poll(() => httpGet(url)).toBe('whole');

  const before = count(/Starting "/g);
  for (let n = 0; n < 2000; n++) box.write({ [`burst/${n % 20}/${n}.txt`]: String(n) });
  await expectConverges(box);
  expect(count(/Starting "/g) - before).toBeLessThan(20);
});

test('survives a broken devfile, and applies a corrected one with all files, on the same port', async () => {
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('commandLine', 'comandLine') });
  await watch.waitFor(/devfile\.yaml:\d+:\d+/);
  box.setMessage('meanwhile');
  await expect.poll(() => httpGet(url)).toBe('meanwhile');

  await box.writeApp({ build, container: { env: [{ name: 'COLOUR', value: 'green' }] } });
  await expect.poll(() => httpGet(`${url}/env/COLOUR`)).toBe('green');
  await expectConverges(box);
});

test('shares the folder with a push, and stops cleanly', async () => {
  await box.ok('push --force-build');
  box.setMessage('last');
  await expect.poll(() => httpGet(url)).toBe('last');
  const { code, stderr } = await watch.stop();
  expect(code).toBe(0);
  expect(stderr).not.toMatch(/\n\s+at /);
  await expect(httpGet(url)).rejects.toThrow();
});
