import { describe, expect, test } from 'vitest';
import { createSandbox, useSandbox } from '../../support/index.js';
import { configMap, create, IDLE, manifest, names, objects, withData } from './support.js';

const idle = (name: string, image: string, rest = {}) => ({
  name,
  container: { image, command: ['tail', '-f', '/dev/null'], ...rest },
});

test('under restricted, root and named images get a user and a home, and a numeric one keeps its own', async () => {
  const box = await createSandbox();
  const volumeMounts = [{ name: 'data', path: '/data' }];
  const setup = {
    name: 'setup',
    container: { image: 'busybox', command: ['sh', '-c', 'echo prepared >/data/note'], volumeMounts },
  };
  await box.writeApp({
    image: 'node-busybox-root',
    container: { volumeMounts },
    components: [
      idle('named', 'node-busybox-named'),
      idle('numeric', 'busybox'),
      idle('apart', 'busybox', { dedicatedPod: true }),
      setup,
      { name: 'data', volume: {} },
    ],
    commands: [{ id: 'prepare', apply: { component: 'setup' } }],
    rest: { events: { preStart: ['prepare'] } },
  });
  await box.ok('push');
  await expect.poll(() => box.get()).toBe('hello');

  const inContainer = (name, script) =>
    box.kubectl(['exec', 'deployment/sample-app', '-c', name, '--', 'sh', '-c', script]);
  expect(await inContainer('runtime', 'touch ~/file /data/file && id -u')).toBe('1000\n');
  expect(await inContainer('runtime', 'cat /data/note')).toBe('prepared\n');
  expect(await inContainer('named', 'touch ~/file && id -u')).toBe('1000\n');
  expect(await inContainer('numeric', 'id -u')).toBe('1001\n');
  expect(await names(box, 'deployments')).toEqual(['sample-app', 'sample-app-apart']);
  expect((await box.ok('push')).stdout).not.toContain('Applying');
});

test('under baseline a root image stays root, and preStop and postStop run on delete', async () => {
  const box = await createSandbox({ level: 'baseline' });
  await box.writeApp({
    ...IDLE,
    image: 'node-busybox-root',
    components: [manifest('farewell', [configMap('farewell')])],
    commands: [
      { id: 'who', exec: { component: 'runtime', commandLine: 'echo "stopping as $(id -u)"' } },
      { id: 'after', apply: { component: 'farewell' } },
    ],
    rest: { events: { preStop: ['who'], postStop: ['after'] } },
  });
  await box.ok('push');
  expect((await objects(box, 'deployments'))[0].spec.template.spec.securityContext).toEqual({});
  expect((await box.ok('delete -f --show-log')).output).toContain('stopping as 0');
  expect([await names(box, 'deployments'), await names(box, 'configmaps')]).toEqual([[], ['farewell']]);
});

describe('a push that cannot succeed', () => {
  const box = useSandbox();
  const failure = async (options) => {
    await box.writeApp({ ...IDLE, ...options });
    const { code, stderr } = await box.odo('push');
    expect(code).toBe(1);
    return stderr;
  };

  test('over a taken name touches nothing', async () => {
    await create(box, 'services', { metadata: { name: 'sample-app' }, spec: { ports: [{ port: 1 }] } });
    expect(await failure(withData())).toContain('Service "sample-app" exists already, and odo did not push it');
    expect(await box.leftovers()).toEqual(['service/sample-app']);
    await box.kubectl('delete service sample-app');
  });

  test('over a quota names it, and takes back the claims that it made', async () => {
    await create(box, 'resourcequotas', { metadata: { name: 'disk' }, spec: { hard: { 'requests.storage': '2Gi' } } });
    await expect.poll(async () => (await objects(box, 'resourcequotas'))[0].status.used).toBeDefined();
    const stderr = await failure({
      container: { volumeMounts: [{ name: 'small' }, { name: 'big' }] },
      components: [
        { name: 'small', volume: {} },
        { name: 'big', volume: { size: '5Gi' } },
      ],
    });
    expect(stderr).toContain('exceeded quota: disk');
    expect(stderr).not.toMatch(/log ?in/i);
    await expect.poll(() => box.leftovers()).toEqual([]);
    await box.kubectl('delete resourcequota disk');
  });

  test('for want of a storage class says so, and delete removes the Pending claim', async () => {
    const { container, components } = withData();
    components[0].attributes = { 'dev.odo.storage-class': 'no-such-class' };
    expect(await failure({ container, components })).toMatch(/cannot be bound.*no-such-class/);
    await box.ok('delete -f -w');
    await expect.poll(() => box.leftovers()).toEqual([]);
  });
});
