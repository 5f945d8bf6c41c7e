import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { withLock } from '../../../src/base/lock.js';
import { startTimeOf } from '../../../src/base/process.js';
import { folderWith } from '../folder.js';

async function running(...argv: [string, ...string[]]) {
  const child = spawn(argv[0], argv.slice(1));
  onTestFinished(() => void child.kill());
  await once(child, 'spawn');
  return child;
}

const idleNode = () => running(process.execPath, '-e', 'setInterval(() => {}, 1000)');
const lockWith = (content: string) => join(folderWith({ lock: content }), 'lock');

test('holders in one process take turns, also when they start from a stale lock', async () => {
  const path = lockWith(`${process.pid}\n`);
  let count = 0;
  const increment = async () => {
    const before = count;
    await nextTurn();
    count = before + 1;
  };
  await Promise.all(Array.from({ length: 10 }, () => withLock(path, {}, increment)));
  expect(count).toBe(10);
  expect(fs.readdirSync(join(path, '..'))).toEqual([]);
});

test.for([
  ['this release', (pid: number) => `${pid}\n${startTimeOf(pid) ?? ''}\n`],
  ['the first release', (pid: number) => `${pid}\n`],
] as const)('a lock of %s is waited for, aloud, until its holder is killed', async ([, signature]) => {
  const holder = await idleNode();
  const seen: unknown[] = [];
  const onWait = (pid: number) => {
    seen.push(pid);
    holder.kill('SIGKILL');
  };
  await withLock(lockWith(signature(holder.pid!)), { onWait }, () => seen.push('work'));
  expect(seen).toEqual([holder.pid, 'work']);
});

test('a lock is stale when its process id now belongs to another program', async () => {
  const { pid } = await running('sleep', '600');
  expect(await withLock(lockWith(String(pid)), {}, () => 'taken')).toBe('taken');
});

test.runIf(process.platform === 'linux')('a lock is stale when its id now belongs to a later odo', async () => {
  const { pid } = await idleNode();
  expect(await withLock(lockWith(`${pid}\n1\n`), {}, () => 'taken')).toBe('taken');
});

test.for(['', 'damaged'])('a lock that holds %j is taken over', async (content) => {
  const path = lockWith(content);
  fs.utimesSync(path, 0, 0);
  expect(await withLock(path, {}, () => 'taken')).toBe('taken');
});

test('a wait ends with the signal, and leaves the lock alone', async () => {
  const path = lockWith(`${(await idleNode()).pid}\n`);
  const stop = new AbortController();
  await expect(withLock(path, { signal: stop.signal, onWait: () => stop.abort() }, () => 0)).rejects.toThrow(/abort/);
  expect(fs.existsSync(path)).toBe(true);
});
