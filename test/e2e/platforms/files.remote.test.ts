// odo cannot see into these engines' volumes, and they see none of its files outside the sandbox.
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { engine } from '../../support/hosted.js';
import { createSandbox } from '../../support/index.js';
import { idle, openHosted, workload } from '../../support/platform.js';

const whole = { name: 'data', mountPath: '/data' };
const asRoot = { securityContext: { runAsUser: 0 } };
const podOf = (spec) => workload('deployment', 'web', { volumes: [{ name: 'data', emptyDir: {} }], ...spec });
const preparing = (script) => idle('init', { command: ['sh', '-c', script], volumeMounts: [whole], ...asRoot });

test("a subPath hides the image's files, and can be read-only", async () => {
  const { run, start } = openHosted(await createSandbox());
  const volumeMounts = [
    whole,
    { name: 'data', mountPath: '/usr/lib64', subPath: 'over' },
    { name: 'data', mountPath: '/fixed', subPath: 'a/b', readOnly: true },
  ];
  const initContainers = [preparing('echo deep >/data/a/b/file')];
  const pod = await start(podOf({ initContainers, containers: [idle('main', { volumeMounts, ...asRoot })] }));
  expect(await run(pod, 'touch /usr/lib64/new; ls /data/over; cat /fixed/file')).toBe('new\ndeep\n');
  await expect(run(pod, 'touch /fixed/other')).rejects.toThrow('Read-only');
});

test("a subPath that a container has turned into a link does not lead to the engine's files", async () => {
  const { run, start } = openHosted(await createSandbox());
  const containers = [idle('main', { volumeMounts: [{ name: 'data', mountPath: '/part', subPath: 'a' }] })];
  const outcome = await start(
    podOf({ initContainers: [preparing('rmdir /data/a; ln -s /etc /data/a')], containers }),
  ).then(
    (pod) => run(pod, 'ls /part'),
    (error) => error.message,
  );
  expect(outcome).toContain('Cannot start container "main"');
});

test('nor does it when the engine restarts the container', async () => {
  const { run, start } = openHosted(await createSandbox());
  const volumeMounts = [whole, { name: 'data', mountPath: '/part', subPath: 'a' }];
  const pod = await start(podOf({ containers: [idle('main', { volumeMounts, ...asRoot })] }));
  await run(pod, 'mv /data/a /data/b; ln -s /etc /data/a');
  await expect(engine('restart', `${pod.name}-main`)).rejects.toThrow(/subpath|escapes|no such file/i);
});

test('a home folder that the engine cannot see is named, and nothing is left', async () => {
  const box = await createSandbox();
  const home = fs.mkdtempSync(join(tmpdir(), 'odo-test-'));
  box.defer(() => fs.rmSync(home, { recursive: true }));
  fs.cpSync(join(box.home, '.odo'), join(home, '.odo'), { recursive: true });
  box.env.CUSTOM_HOMEDIR = box.home = home;
  await box.writeApp();
  const { code, stderr } = await box.odo('push');
  expect([code, stderr]).toEqual([1, expect.stringContaining(`cannot see ${home}/.odo`)]);
  await box.ok('delete --force');
  expect(await box.leftovers()).toEqual([]);
});
