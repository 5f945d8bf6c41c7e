import { beforeAll, describe, expect, test } from 'vitest';
import { sendTraceTo } from '../../../src/base/trace.js';
import { admin, testRegistry, useSandbox } from '../../support/index.js';
import { connect, deployment, podSpec, WAIT } from './direct.js';

const box = useSandbox();
const rationed = useSandbox();
let platform;

beforeAll(() => {
  ({ platform } = connect(box));
});

const job = (name: string, container: object) => ({
  apiVersion: 'batch/v1',
  kind: 'Job',
  metadata: { name },
  spec: { backoffLimit: 0, template: { spec: podSpec(container, { restartPolicy: 'Never' }) } },
});

async function failureOf(workload, on = platform) {
  const error = await on.awaitPod(await on.apply(workload), WAIT).catch((failure) => failure);
  await on.delete({ ...workload, name: workload.metadata.name });
  expect(error).toBeInstanceOf(Error);
  expect(error.message).not.toContain('Gave up');
  return error;
}

test('gives the pod of the current template, and in one request once it runs', async () => {
  const first = await platform.awaitPod(await platform.apply(deployment('app')), WAIT);
  expect(first.containers).toEqual([{ name: 'main', running: true, restarts: 0 }]);
  const changed = deployment('app', { env: [{ name: 'A', value: 'b' }] });
  const second = await platform.awaitPod(await platform.apply(changed), WAIT);
  expect(second.uid).not.toBe(first.uid);

  await expect
    .poll(async () => (await platform.apply(changed)).status)
    .toMatchObject({ replicas: 1, updatedReplicas: 1 });
  const stored = await platform.apply(changed);
  const requests = [];
  sendTraceTo((line) => requests.push(line));
  expect((await platform.awaitPod(stored, WAIT)).uid).toBe(second.uid);
  sendTraceTo(() => {});
  expect(requests).toHaveLength(1);

  expect(await platform.delete({ ...changed, name: 'app' }, { wait: true })).toBe(true);
  expect(await platform.pods({ component: 'app' })).toEqual([]);
});

describe.concurrent('fails with the reason', () => {
  test('for a pod that no node can hold', async ({ expect }) => {
    const error = await failureOf(deployment('huge', { resources: { requests: { cpu: '5000' } } }));
    expect(error.message).toMatch(/cannot be scheduled: .*Insufficient cpu/);
  });

  test('for an image that does not exist, and tries a new pod the next time', async ({ expect }) => {
    const workload = deployment('unpulled', { image: `${testRegistry()}/no-such-image` });
    const stuck = async () => {
      await expect(platform.awaitPod(await platform.apply(workload), WAIT)).rejects.toThrow(
        /no-such-image" of the container "main" cannot be pulled: .*not found/,
      );
      return (await platform.pods({ component: 'unpulled' }))[0].uid;
    };
    expect(await stuck()).not.toBe(await stuck());
  });

  test('for a crash loop, with the last lines', async ({ expect }) => {
    const { containers } = podSpec({ name: 'setup', command: ['sh', '-c', 'echo no database; exit 3'] });
    const error = await failureOf(deployment('crashing', {}, { initContainers: containers }));
    expect(error).toMatchObject({
      message: 'The init container "setup" keeps stopping: exit status 3.',
      detail: 'no database',
    });
  });

  test('for an image with no shell', async ({ expect }) => {
    const error = await failureOf(deployment('shell-less', { image: 'pause', command: ['/bin/sh', '-c', 'sleep 9'] }));
    expect(error.message).toMatch(/pause.* of the container "main" has no shell/);
  });

  test('for a pod that admission refuses', async ({ expect }) => {
    const error = await failureOf(deployment('refused', { securityContext: {} }));
    expect(error.message).toMatch(/refused to create the pod: .*violates PodSecurity/);
  });

  test('for a quota, until it is lifted', async ({ expect }) => {
    const quotas = `/api/v1/namespaces/${rationed.namespace}/resourcequotas`;
    await admin.request('POST', quotas, { metadata: { name: 'no-pods' }, spec: { hard: { pods: '0' } } });
    const own = connect(rationed).platform;
    const probe = { apiVersion: 'v1', kind: 'Pod', metadata: { name: 'probe' }, spec: podSpec() };
    const tryPod = () => own.apply(probe, { dryRun: true }).then(() => 'admitted', String);
    await expect.poll(tryPod).toContain('exceeded quota');
    const stored = await own.apply(deployment('rationed'));
    const error = await own.awaitPod(stored, WAIT).catch((failure) => failure);
    expect(error.message).toMatch(/quota: no-pods/);
    expect(error.hint ?? '').not.toMatch(/log in/i);
    await admin.request('DELETE', `${quotas}/no-pods`);
    await expect.poll(tryPod).toBe('admitted');
    expect((await own.awaitPod(stored, WAIT)).containers[0].running).toBe(true);
  });

  test('for a claim that cannot be bound', async ({ expect }) => {
    const spec = {
      storageClassName: 'absent',
      accessModes: ['ReadWriteOnce'],
      resources: { requests: { storage: '1Mi' } },
    };
    await platform.apply({ apiVersion: 'v1', kind: 'PersistentVolumeClaim', metadata: { name: 'data' }, spec });
    const volumes = [{ name: 'data', persistentVolumeClaim: { claimName: 'data' } }];
    const error = await failureOf(deployment('unbound', {}, { volumes }));
    expect(error.message).toMatch(/claim "data" cannot be bound: .*"absent" not found/);
  });

  test('for a Job that fails, with its output', async ({ expect }) => {
    const error = await failureOf(job('failing', { command: ['sh', '-c', 'echo bad migration; exit 4'] }));
    expect(error).toMatchObject({ message: 'The Job "failing" failed: exit status 4.', detail: 'bad migration' });
  });

  test('for a Job that admission refuses', async ({ expect }) => {
    expect((await failureOf(job('refused', { securityContext: {} }))).message).toContain('violates PodSecurity');
  });

  test('but not for a Job that succeeds', async ({ expect }) => {
    const pod = await platform.awaitPod(await platform.apply(job('fine', { command: ['true'] })), WAIT);
    expect(pod.phase).toBe('Succeeded');
  });

  test('or with the state of things when time is up', async ({ expect }) => {
    const stored = await platform.apply(deployment('gated', {}, { schedulingGates: [{ name: 'example.com/gate' }] }));
    await expect(platform.awaitPod(stored, { timeoutMs: 1000 })).rejects.toThrow(
      'Gave up on "gated" after 1 s: The pod is not scheduled: SchedulingGated',
    );
  });
});
