import net from 'node:net';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { createSandbox, freePort } from '../../support/index.js';
import { listen } from './direct.js';

const NO_ENGINES = { ODO_PLATFORM: undefined, PODMAN_CMD: '/absent/podman', DOCKER_CMD: '/absent/docker' };

function pointAt(box, port: number) {
  const config = {
    'current-context': 'a',
    clusters: [{ name: 'a', cluster: { server: `https://127.0.0.1:${port}` } }],
    contexts: [{ name: 'a', context: { cluster: 'a' } }],
  };
  box.write({ [box.kubeconfig]: stringify(config) });
}

test('a server that never answers is given up on, by name, and local commands do not try it', async () => {
  const box = await createSandbox();
  let connections = 0;
  const port = await listen(
    box,
    net.createServer(() => connections++),
  );
  pointAt(box, port);
  expect((await box.ok('version --client')).stdout).toMatch(/^odo v\d+\.\d+\.\d+ \(\w+\)\n$/);
  await box.ok('preference view');
  expect(connections).toBe(0);
  const { code, stderr } = await box.odo('project list');
  expect(code).toBe(1);
  expect(stderr).toContain(`Cannot reach the cluster at https://127.0.0.1:${port}: no connection within 5 s.`);
});

test('version succeeds without a cluster, and doctor says what is wrong', async () => {
  const box = await createSandbox({ env: NO_ENGINES });
  const nothing = await box.odo('doctor -o json');
  expect([nothing.code, nothing.json.checks.at(-1).message]).toEqual([1, 'There is nowhere to run.']);
  expect((await box.ok('doctor --platform local -o json')).json).toMatchObject({ healthy: true, platform: 'local' });

  pointAt(box, await freePort());
  const version = await box.ok('version -o json');
  expect(Object.keys(version.json)).toEqual(['version', 'gitCommit']);
  expect(version.stderr).toContain('the connection was refused');
  expect(await box.odo('doctor')).toMatchObject({ code: 1, stdout: expect.stringMatching(/✗ +cluster +Cannot reach/) });
});

test('with nowhere to run, the choices are listed and nothing runs on the host', async () => {
  const box = await createSandbox({ env: NO_ENGINES });
  await box.writeApp();
  const { code, stderr } = await box.odo('delete -f');
  expect(code).toBe(1);
  expect(stderr).toMatch(/nowhere to run.*odo login.*--platform local/s);
  expect((await box.odo('delete -f', { env: { ODO_PLATFORM: 'podmn' } })).stderr).toContain('Did you mean `podman`?');
});
