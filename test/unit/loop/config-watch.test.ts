import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { ConfigWatch } from '../../../src/loop/watch/config-watch.js';

function scratch() {
  const root = fs.mkdtempSync(join(tmpdir(), 'odo-config-'));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  return root;
}

/** Resolves when the watches are in place, with a function that waits for the next change. */
async function watching(file: string) {
  let [calls, changes] = [0, 0];
  const watch = new ConfigWatch([file], () => void (calls++, (changes += Number(watch.takeChange()))));
  onTestFinished(() => watch.close());
  await expect.poll(() => calls, { timeout: 20_000 }).toBeGreaterThan(0);
  return async (edit: () => void) => {
    const before = changes;
    edit();
    await expect.poll(() => changes, { timeout: 20_000 }).toBeGreaterThan(before);
  };
}

test('sees atomic saves of a link target, again and again', async () => {
  const [link, target] = [join(scratch(), 'devfile.yaml'), join(scratch(), 'real.yaml')];
  fs.writeFileSync(target, '0');
  fs.symlinkSync(target, link);
  const sees = await watching(link);
  for (const text of ['1', '2', '3']) {
    fs.writeFileSync(`${target}.tmp`, text);
    await sees(() => fs.renameSync(`${target}.tmp`, target));
  }
});

test('sees a plain file replaced, moved away and written anew, and edited in place', async () => {
  const file = join(scratch(), 'devfile.yaml');
  fs.writeFileSync(file, '0');
  const sees = await watching(file);
  for (const text of ['1', '2', '3']) {
    fs.writeFileSync(`${file}.tmp`, text);
    await sees(() => fs.renameSync(`${file}.tmp`, file));
    await sees(() => (fs.renameSync(file, `${file}~`), fs.writeFileSync(file, `${text} anew`)));
    await sees(() => fs.appendFileSync(file, ' in place'));
  }
  await sees(() => fs.rmSync(file));
  await sees(() => fs.writeFileSync(file, 'back'));
});

test('sees a file appear in folders that did not exist, change and go', async () => {
  const folder = join(scratch(), 'a', 'b');
  const file = join(folder, '.env');
  const sees = await watching(file);
  await sees(() => (fs.mkdirSync(folder, { recursive: true }), fs.writeFileSync(file, '1')));
  await sees(() => fs.writeFileSync(file, '2'));
  await sees(() => fs.rmSync(file));
});

test('an edit since loading began is a change, and an earlier one is not', async () => {
  const file = join(scratch(), 'devfile.yaml');
  const before = Date.now();
  fs.writeFileSync(file, '1');
  await delay(30);
  const watches = [before, Date.now()].map((loadedAt) => new ConfigWatch([file], () => undefined, loadedAt));
  expect(watches.map((watch) => watch.takeChange())).toEqual([true, false]);
  for (const watch of watches) watch.close();
});
