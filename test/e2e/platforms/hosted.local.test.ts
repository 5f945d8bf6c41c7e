import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:net';
import { expect, test } from 'vitest';
import { refOf } from '../../../src/kube/object.js';
import { endLocalProcesses } from '../../support/hosted.js';
import { createSandbox, freePort } from '../../support/index.js';
import { idle, object, openHosted, workload } from '../../support/platform.js';
import { hostedSuite } from './hosted-suite.js';

hostedSuite();

const deploymentOf = (...containers) => workload('deployment', 'web', { containers, terminationGracePeriodSeconds: 1 });

test('a database is left out with a warning, and is an error on its own', async () => {
  const { start } = openHosted(await createSandbox());
  const database = { name: 'db', image: 'postgres', args: ['-c', 'fsync=off'] };
  const warnings = [];
  const pod = await start(deploymentOf(idle('main'), database), { onWarning: (text) => warnings.push(text) });
  expect(pod.containers.map(({ name }) => name)).toEqual(['main']);
  expect(warnings).toEqual([expect.stringContaining('Container "db" is not run')]);
  await expect(start(deploymentOf(database))).rejects.toThrow('cannot run postgres');
});

test('a taken port moves if a variable can say so, and is an error if not', async () => {
  const box = await createSandbox();
  const { platform, run, start } = openHosted(box);
  const [taken, free] = [await freePort(), await freePort()];
  const other = createServer().listen(taken, '127.0.0.1');
  box.defer(() => other.close());
  await once(other, 'listening');

  const pod = await start(deploymentOf(idle('main', { ports: [{ containerPort: taken }] })));
  const moved = await platform.publishedPort(pod, taken);
  expect(moved).not.toBe(taken);
  expect(await run(pod, 'echo $PORT')).toBe(`${moved}\n`);

  const second = idle('main', { ports: [{ containerPort: free }, { containerPort: taken }] });
  await expect(start(deploymentOf(second))).rejects.toThrow(`needs port ${taken}, which is taken`);
});

test('a port is kept for a pod whose app has not bound it yet', async () => {
  const { platform, start } = openHosted(await createSandbox());
  const containerPort = await freePort();
  const named = (name) => workload('deployment', name, { containers: [idle('main', { ports: [{ containerPort }] })] });
  const [first, second] = [await start(named('first')), await start(named('second'))];
  expect(await platform.publishedPort(first, containerPort)).toBe(containerPort);
  expect(await platform.publishedPort(second, containerPort)).not.toBe(containerPort);
});

test('deleting ends processes that ignore TERM, left their group, or dropped their variables', async () => {
  const box = await createSandbox();
  const { platform, start } = openHosted(box);
  const program = `process.on('SIGTERM', () => {});
    const child = child_process.spawn('/bin/sleep', ['3600'], { detached: true, env: {} });
    fs.writeFileSync(process.argv[1], String(child.pid));`;
  const deployment = deploymentOf(idle('main', { command: ['node', '-e', program, box.path('pid')] }));
  await start(deployment);
  await expect.poll(() => box.read('pid')).toMatch(/\d/);

  await platform.delete(refOf(deployment));
  expect(await box.leftovers()).toEqual([]);
  await expect.poll(() => isAlive(Number(box.read('pid')))).toBe(false);
});

function isAlive(pid: number) {
  try {
    // Where nothing reaps orphans, an ended process stays listed.
    if (process.platform === 'linux') return !/\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test('after a reboot the same pod comes back, with its files', async () => {
  const box = await createSandbox();
  const { platform, run, start } = openHosted(box);
  const deployment = deploymentOf(idle('main'));
  const pod = await start(deployment);
  await run(pod, 'echo kept >file');
  await endLocalProcesses(box.home);
  expect(await platform.pods({})).toMatchObject([{ containers: [{ running: false }] }]);
  expect((await start(deployment)).uid).toBe(pod.uid);
  expect(await run(pod, 'cat file')).toBe('kept\n');
});

test('a Service has the loopback address', async () => {
  const { platform } = openHosted(await createSandbox());
  expect(await platform.apply(object('service', 'web', { spec: {} }))).toMatchObject({
    spec: { clusterIP: '127.0.0.1' },
  });
});
