import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

test('logs waits for the component, and --tail limits what log and logs start with', async () => {
  const box = await createSandbox();
  await box.writeApp({ run: 'echo one; echo two; echo three; node server.js' });
  expect((await box.ok('logs')).stdout).toContain(
    'no containers running in the specified mode for the component "sample"',
  );
  expect((await box.ok('logs -o json')).stdout).toBe('');
  expect((await box.odo('log')).code).toBe(1);

  const early = box.start('logs --follow --tail 1');
  await early.waitFor('Waiting for a container of "sample" to start');
  await box.ok('push');
  await early.waitFor('runtime: one');
  await early.waitFor('runtime: listening: hello');
  expect((await early.stop()).code).toBe(0);

  expect((await box.ok('log --tail 2')).stdout).toBe('three\nlistening: hello\n');
  expect((await box.ok('logs --tail=1')).stdout).toBe('runtime: listening: hello\n');
  expect((await box.ok('logs --tail 0')).stdout).toBe('');
  expect((await box.ok('log --tail -1')).stdout).toContain('one\ntwo\nthree\n');
  expect((await box.ok('logs --deploy')).stdout).toContain('no containers running');

  const late = box.start('log -f --tail 2');
  await late.waitFor('listening: hello\n');
  expect(late.stdout).toBe('three\nlistening: hello\n');
  box.setMessage('edited');
  await box.ok('push');
  await late.waitFor('listening: edited');
});
