import * as fs from 'node:fs';
import { expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { execCommand, expectSynced, inContainer } from './trees.js';

// One container with a read-only root and a user that its image does not know.
const box = useSandbox();
const securityContext = { readOnlyRootFilesystem: true, runAsUser: 123456 };
const SEED = 'echo seed >>"$ODO_STATE_DIR/seeds"; test -e ready || exec sleep 3600';

test('a postStart that was interrupted is run by the next push', async () => {
  await box.writeApp({
    container: { env: [{ name: 'LIBS', value: '$(PROJECTS_ROOT)/lib:$(UNSET)' }] },
    commands: [execCommand('seed', SEED)],
    rest: { events: { postStart: ['seed'] } },
  });
  const attributes = `attributes: ${JSON.stringify({ 'container-overrides': { securityContext } })}`;
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('- name: runtime\n', `$&    ${attributes}\n`) });
  const seeds = async () => (await box.odo(['exec', '--', 'sh', '-c', 'cat "$ODO_STATE_DIR/seeds"'])).stdout;

  const first = box.start('push -o json');
  await first.waitFor('"commandId":"seed"');
  await expect.poll(seeds).toBe('seed\n');
  expect((await first.stop()).code).toBe(1);
  box.write({ ready: '' });
  await box.ok('push');
  expect(await seeds()).toBe('seed\nseed\n');
});

test('the app runs on a read-only root, with its variables expanded as Kubernetes does', async () => {
  await expect.poll(() => box.get('/env/LIBS')).toBe('/projects/lib:$(UNSET)');
  expect(await inContainer(box, 'id -u; grep " / " /proc/mounts')).toMatch(/^123456\n\S+ \/ \S+ ro,/);
});

test('a change of mode alone arrives, and the folder that the user does not own stays as it is', async () => {
  const describeFolder = () => inContainer(box, 'stat -c "%u %a" .');
  const before = await describeFolder();
  expect(before).not.toMatch(/^123456 /);
  fs.chmodSync(box.dir, 0o700);
  fs.chmodSync(box.path('ready'), 0o755);
  await box.ok('push');
  await expectSynced(box);
  expect(await describeFolder()).toBe(before);
});
