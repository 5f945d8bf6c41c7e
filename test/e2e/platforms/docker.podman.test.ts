import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

test("the loop runs through Docker's client", async () => {
  const box = await createSandbox({ platform: 'docker' });
  const env = [{ name: 'TEXT', value: 'two\nlines' }];
  await box.writeApp({ container: { env, memoryLimit: '256Mi' } });
  await box.ok('push');
  await expect.poll(() => box.get('/env/TEXT')).toBe('two\nlines');

  box.setMessage('edited');
  await box.ok('push');
  await expect.poll(() => box.get()).toBe('edited');
  await expect.poll(async () => (await box.ok('log')).stdout).toContain('listening: edited');
  expect(await box.odo(['exec', '--', 'sh', '-c', 'cat; exit 3'], { stdin: 'in' })).toMatchObject({
    code: 3,
    stdout: 'in',
  });

  await box.ok('delete --force');
  expect(await box.leftovers()).toEqual([]);
});
