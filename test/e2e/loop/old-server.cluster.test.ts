import { hash, randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { admin, createSandbox } from '../../support/index.js';
import { olderServer } from '../cluster/direct.js';
import { expectSynced } from './trees.js';

test('a server that cannot signal the end of input takes a push and the input of an exec', async () => {
  const box = await createSandbox();
  const server = await olderServer(box);
  box.write({ [box.kubeconfig]: box.read(box.kubeconfig).replace(admin.config.clusters[0].cluster.server, server) });
  await box.writeApp();
  box.write({ large: randomBytes(200 * 1024 * 1024) });
  expect((await box.ok('push -v 1')).stderr).toContain('v4.channel.k8s.io');
  await expectSynced(box);

  const stdin = randomBytes(3_000_000);
  const summed = await box.odo(['exec', '--', 'sh', '-c', 'md5sum; exit 3'], { stdin });
  expect(summed).toMatchObject({ code: 3, stdout: `${hash('md5', stdin)}  -\n` });
  expect((await box.start('exec -- echo done').exited).stdout).toBe('done\n');
  const unread = await box.odo(['exec', '--', 'sh', '-c', 'echo early; exit 3'], { stdin: randomBytes(20_000_000) });
  expect(unread).toMatchObject({ code: 3, stdout: 'early\n', stderr: '' });
});
