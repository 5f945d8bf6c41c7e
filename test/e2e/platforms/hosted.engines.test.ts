import { text } from 'node:stream/consumers';
import { afterEach, expect, test, vi } from 'vitest';
import { engineWorks } from '../../../src/platform/engine/open.js';
import { engine } from '../../support/hosted.js';
import { createSandbox, platform as engineName, testRegistry } from '../../support/index.js';
import { idle, object, openHosted, workload } from '../../support/platform.js';
import { hostedSuite } from './hosted-suite.js';

hostedSuite();

const deploymentOf = (name, ...containers) => workload('deployment', name, { containers });

const PROGRAM_VARIABLE = `${engineName.toUpperCase()}_CMD`;

afterEach(() => {
  for (const name of [PROGRAM_VARIABLE, 'ODO_CONTAINER_RUN_ARGS']) vi.stubEnv(name, undefined);
});

test('a Service leads to its pod, also from a pod that started earlier and after a replacement', async () => {
  const { platform, run, start } = openHosted(await createSandbox());
  const client = await start(deploymentOf('client', idle('main')));
  const serving = (answer) => {
    const script = `echo ${answer} >/tmp/index.html; trap exit TERM; httpd -f -p 8080 -h /tmp & wait`;
    return deploymentOf('backend', idle('main', { command: ['sh', '-c', script] }));
  };
  await start(serving('one'));
  await platform.apply(object('service', 'api', { spec: { selector: { component: 'backend' } } }));
  await expect.poll(() => run(client, 'wget -qO- http://api:8080')).toBe('one\n');
  await start(serving('two'));
  await expect.poll(() => run(client, 'wget -qO- http://api.default.svc.cluster.local:8080')).toBe('two\n');
});

test('limits, loopback ports and extra arguments reach the engine, and values stay off its command line', async () => {
  const { platform, run, start } = openHosted(await createSandbox());
  vi.stubEnv('ODO_CONTAINER_RUN_ARGS', '--label=extra=a b;--label=more=c');
  await platform.apply(object('secret', 'db', { stringData: { ONE: 'hunter2', TWO: 'hunter2\nhunter2' } }));
  const fields = {
    envFrom: [{ secretRef: { name: 'db' } }],
    ports: [{ containerPort: 80 }],
    resources: { limits: { memory: '64Mi', cpu: '500m' } },
  };
  const deployment = deploymentOf('web', idle('main', fields));
  const pod = await start(deployment);
  const [{ Config, HostConfig }] = JSON.parse(await engine('inspect', `${pod.name}-main`));
  expect(HostConfig).toMatchObject({
    Memory: 64 << 20,
    NanoCpus: 5e8,
    PortBindings: { '80/tcp': [{ HostIp: '127.0.0.1' }] },
  });
  expect(Config.Labels).toMatchObject({ extra: 'a b', more: 'c' });
  expect(await run(pod, 'echo "$ONE,$TWO"')).toBe('hunter2,hunter2\nhunter2\n');
  // Docker keeps no record of its command line.
  if (engineName === 'podman') expect(Config.CreateCommand.join(' ')).not.toContain('hunter2');

  await engine('stop', `${pod.name}-main`);
  await expect((await platform.exec({ pod, container: 'main' }, ['true'])).exited).rejects.toThrow('is not running');
  expect(await start(deployment)).toMatchObject({ uid: pod.uid, containers: [{ running: true }] });
  await engine('rm', '--force', `${pod.name}-main`);
  expect(await platform.pods({})).toEqual([]);
  expect((await start(deployment)).uid).not.toBe(pod.uid);
});

test('a missing image and a crash are reported at once', async () => {
  const { start } = openHosted(await createSandbox());
  const image = `${testRegistry()}/no/such-image`;
  await expect(start(deploymentOf('web', idle('main', { image })))).rejects.toMatchObject({
    message: `Cannot pull image "${image}" on ${engineName}.`,
    detail: expect.stringMatching(/manifest unknown|not found/),
  });
  // On a busy machine the engine may answer before the container has ended, so each try has a new template.
  const crashing = () => idle('main', { command: ['sh', '-c', 'echo bad setting; exit 1', String(Math.random())] });
  await expect
    .poll(() => start(deploymentOf('web', crashing())).catch((error) => error))
    .toMatchObject({
      message: expect.stringContaining('Container "main" exits as soon as it starts'),
      detail: expect.stringContaining('bad setting'),
    });
});

test('an image with no shell is named', async () => {
  const box = await createSandbox();
  await box.writeApp({ image: 'no-shell' });
  expect((await box.odo('push')).stderr).toContain('has no shell (sh)');
});

test('a server on the loopback is reached with whatever the pod has, or the error says why not', async () => {
  const { platform, run, start } = openHosted(await createSandbox());
  const asRoot = { securityContext: { runAsUser: 0 } };
  const python = idle('python', { image: `${testRegistry()}/ubi9/python-312`, ...asRoot });
  const pod = await start(deploymentOf('web', python, idle('busybox', { image: 'busybox', ...asRoot })));
  await run(pod, 'echo hi >/tmp/index.html; httpd -p 127.0.0.1:80 -h /tmp </dev/null >/dev/null 2>&1', 'busybox');
  const get = async () => {
    const connection = await platform.connect(pod, 80);
    connection.write('GET / HTTP/1.0\r\n\r\n');
    return text(connection);
  };
  for (const [container, relay] of [
    ['python', 'python3'],
    ['python', 'bash'],
    ['busybox', 'sh'],
  ]) {
    expect(await get(), `before ${relay} is removed`).toMatch(/hi\n$/);
    await run(pod, `rm /bin/${relay}`, container);
  }
  await expect(get()).rejects.toThrow("Port 80 is open only on the container's loopback");
});

test('a missing engine is named, with what to do', async () => {
  const box = await createSandbox();
  expect(await engineWorks(engineName)).toBe(true);
  vi.stubEnv(PROGRAM_VARIABLE, box.path('no-engine'));
  expect(await engineWorks(engineName)).toBe(false);
  await expect(openHosted(box).start(deploymentOf('web', idle('main')))).rejects.toMatchObject({
    message: expect.stringContaining('no-engine": it is not installed'),
    hint: expect.stringContaining(PROGRAM_VARIABLE),
  });
});
