import { join } from 'node:path';
import { expect, test } from 'vitest';
import { podman, podRecords } from '../../support/hosted.js';
import { createSandbox, platform } from '../../support/index.js';
import { SECRET } from './support.js';

test("a variable with a line break reaches the container, and not the engine's environment", async () => {
  const box = await createSandbox();
  const seen = join(box.root, 'seen');
  const wrapper = join(box.root, 'engine');
  box.write({ [wrapper]: `#!/bin/sh\nenv >>${seen}.env\necho "$@" >>${seen}.args\nexec ${platform} "$@"\n` }, 0o755);
  box.write({ [`bin/${platform}`]: `#!/bin/sh\ntouch ${seen}.ran\n` }, 0o755);
  box.env[`${platform.toUpperCase()}_CMD`] = wrapper;
  const key = `first line\n${SECRET}\n`;
  const env = [
    { name: 'PATH', value: `${box.path('bin')}:/usr/local/bin:/usr/bin:/bin:\n` },
    { name: 'KEY', value: key },
  ];
  await box.writeApp({ container: { env } });
  await box.ok('push');
  await expect.poll(() => box.get('/env/KEY')).toBe(key);
  expect((await box.ok('exec -- node -p process.env.KEY')).stdout).toBe(`${key}\n`);
  expect([box.exists(`${seen}.ran`), box.read(`${seen}.env`).includes(SECRET)]).toEqual([false, false]);
  if (platform === 'docker') return;

  expect(box.read(`${seen}.args`)).not.toContain(SECRET);
  const { secrets } = podRecords(box.home, platform)[0];
  const stored = async () =>
    (await podman('secret', 'ls', '--format={{.Name}}')).split('\n').filter((name) => secrets.includes(name));
  expect(await stored()).toHaveLength(2);
  await box.ok('delete -f');
  expect(await stored()).toEqual([]);
});
