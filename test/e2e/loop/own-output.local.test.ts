// A log of odo's own output inside the project must not count as a save.
import { expect, test } from 'vitest';
import { shellQuote } from '../../../src/base/shell.js';
import { CLI, createSandbox } from '../../support/index.js';
import { syncsIn } from './trees.js';

const ODO = [process.execPath, CLI].map(shellQuote).join(' ');

test('the files of stdout and stderr are not synced', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const dev = box.spawn(['sh', '-c', `exec ${ODO} dev --random-ports >out.log 2>err.log`]);
  await expect.poll(() => box.exists('out.log') && box.read('out.log')).toContain('Watching for changes');
  box.setMessage('edited');
  await expect.poll(() => box.get()).toBe('edited');
  expect((await box.ok('exec -- ls')).stdout).not.toContain('.log');
  expect(syncsIn(box.read('out.log'))).toHaveLength(2);
  expect(box.read('err.log')).not.toContain('every sync');
  await dev.stop();
});

test('a file that tee writes is named once, and the session gets ready', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const watch = box.spawn(['sh', '-c', `mkfifo ../pipe; tee watch.log <../pipe & exec ${ODO} watch >../pipe`]);
  await watch.waitFor('Watching for changes');
  await expect.poll(() => watch.stderr).toContain('after every sync');
  // A source that is saved time after time, and grows, is no such file.
  const messages = ['a', 'ab', 'abc', 'abcd', 'abcde'];
  for (const message of messages) {
    box.setMessage(message);
    await watch.waitFor(`listening: ${message}`);
  }
  const { stdout, stderr } = await watch.stop();
  expect(stderr.match(/\S+ changes after every sync/g)).toEqual(['watch.log changes after every sync']);
  // Each save prints more lines, and none of them has led to another sync.
  expect(syncsIn(stdout).slice(-messages.length)).toEqual(messages.map(() => expect.stringContaining('server.js')));
  expect(syncsIn(stdout).at(-1)).not.toContain('watch.log');
});
