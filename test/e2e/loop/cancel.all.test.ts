import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';
import { execCommand, inContainer, startWatch } from './trees.js';

const HANG = 'sleep 600 & echo "child $!"; wait';

test('a save cancels the build that it outdates, with its processes; so does a devfile edit', async () => {
  const box = await createSandbox();
  await box.writeApp({ build: `[ ! -e hang ] || { ${HANG}; }` });
  const { watch } = await startWatch(box, ['--show-log']);
  box.write({ hang: 'yes' });
  const [, child] = await watch.waitFor(/child (\d+)\n/);
  box.remove('hang');
  box.setMessage('fixed');
  await expect.poll(() => box.get()).toBe('fixed');
  expect(watch.text).toContain('Cancelled "build"');
  expect(await inContainer(box, `cat /proc/${child}/cmdline 2>/dev/null; true`)).toBe('');

  box.write({ '.gitignore': '.odo\ndevfile.yaml\n' });
  await box.writeApp({ build: 'echo stuck; sleep 600' });
  await watch.waitFor('stuck');
  await box.writeApp({ build: 'echo unstuck' });
  await watch.waitFor('unstuck');
  await watch.stop();
});

test('a save that does not outdate the build waits for it', async () => {
  const box = await createSandbox();
  const line = 'while [ "$(cat deps)" = slow ] && [ ! -e go ]; do echo waiting; sleep 0.2; done';
  const attributes = { 'dev.odo.when-changed': ['deps'] };
  await box.writeApp({ commands: [{ ...execCommand('install', line, { group: { kind: 'build' } }), attributes }] });
  box.write({ deps: 'quick' });
  const { watch } = await startWatch(box, ['--show-log']);
  box.write({ deps: 'slow' });
  await watch.waitFor('waiting');
  box.write({ 'README.md': 'new', deps: 'slow' });
  // Twice the time after which an outdated build is cancelled.
  await delay(2000);
  await inContainer(box, 'touch go');
  await expect.poll(() => box.get('/file/README.md')).toBe('new');
  expect(watch.text).not.toContain('Cancelled');
  await watch.stop();
});
