import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

test('a file in the place of a folder is named, with what to do', async () => {
  const box = await createSandbox();
  await box.writeApp();
  box.write({ '.odo': '' });
  const { code, stderr } = await box.odo('push');
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/Cannot use \S+\.odo\S*: not a directory\.\n.*move it away/),
  ]);
});

test('the start of a flag leads to the flag, and a list of choices needs no guess', async () => {
  const box = await createSandbox();
  expect((await box.odo('push --force')).stderr).toContain('Did you mean `--force-build`?');
  expect((await box.odo('utils terminal fish')).stderr).not.toContain('Did you mean');
});
