// These need Linux, which the Podman suite is sure of. They run on `local`, as only the CLI's side matters.
import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { CLI, createSandbox } from '../../support/index.js';
import { expectConverges, startWatch } from './trees.js';

async function filesOnly() {
  const box = await createSandbox({ platform: 'local' });
  await box.writeApp();
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('kind: run', 'kind: debug') });
  return box;
}

/** Through `cat`, which goes on when a descriptor closes under it. */
const watchesOf = (pid: number) =>
  spawnSync('sh', ['-c', `cat /proc/${pid}/fdinfo/*`], { encoding: 'utf8' }).stdout.match(/^inotify/gm)?.length ?? 0;

test('with no inotify watches left, it warns and polls', async () => {
  const box = await filesOnly();
  for (let n = 0; n < 50; n++) box.write({ [`folder-${n}/file`]: '' });
  await box.ok('push');
  // A user namespace has limits of its own.
  const limited = 'echo 10 >/proc/sys/user/max_inotify_watches && exec "$@"';
  const watch = box.spawn(['unshare', '-Ur', 'sh', '-c', limited, 'sh', process.execPath, CLI, 'watch']);
  await watch.waitFor(/polling[^]*max_user_watches/);
  await expect.poll(() => watch.text).toContain('Watching for changes');
  box.write({ 'folder-49/file': 'edited' });
  await expectConverges(box);
});

test('more events than the kernel queues lose no change', async () => {
  const box = await filesOnly();
  box.write({ 'busy/a': '', 'busy/b': '', 'quiet/file': 'old' });
  const { watch } = await startWatch(box);
  watch.child.kill('SIGSTOP');
  const queue = Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));
  for (let n = 0; n <= queue; n++) fs.appendFileSync(box.path(n % 2 ? 'busy/a' : 'busy/b'), 'x');
  box.write({ 'quiet/file': 'new' });
  watch.child.kill('SIGCONT');
  await expectConverges(box);
});

test('ignored and deleted folders are not watched', async () => {
  const box = await filesOnly();
  box.write({ '.gitignore': '.odo\nnode_modules\n' });
  for (let n = 0; n < 100; n++) box.write({ [`node_modules/${n}/file`]: '', [`src/${n}/file`]: '' });
  const { watch } = await startWatch(box);
  const before = watchesOf(watch.pid);
  expect(before).toBeGreaterThan(100);
  expect(before).toBeLessThan(110);
  fs.renameSync(box.path('src'), box.path('node_modules/src'));
  await expect.poll(() => watchesOf(watch.pid)).toBe(before - 101);
});

test('after 1,000 saves, memory and descriptors are flat', { timeout: 400_000 }, async () => {
  const box = await filesOnly();
  const probe = "process.on('SIGUSR2', () => { gc(); console.log('heap', process.memoryUsage().heapUsed) })";
  box.write({ '../probe.cjs': probe });
  const watch = box.spawn([process.execPath, '--expose-gc', '-r', '../probe.cjs', CLI, 'watch', '--delay', '0.001']);
  await watch.waitFor('Watching for changes');
  const saveAndMeasure = async (saves: number, round: string) => {
    for (let n = 0; n < saves; n++) {
      box.write({ page: `${round} ${n}` });
      await watch.waitFor('Syncing files');
    }
    watch.child.kill('SIGUSR2');
    const heap = Number((await watch.waitFor(/heap (\d+)\n/))[1]);
    return { heap, descriptors: fs.readdirSync(`/proc/${watch.pid}/fd`).length };
  };
  const warm = await saveAndMeasure(200, 'warm');
  const after = await saveAndMeasure(1000, 'measured');
  expect(after.descriptors).toBeLessThanOrEqual(warm.descriptors + 1);
  expect(after.heap - warm.heap).toBeLessThan(1_000_000);
});
