import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { admin, createSandbox } from '../../support/index.js';

const healthIn = async (box) => (await box.ok('list -o json')).json.devfileComponents[0].status.health;

test("push and list give the cluster's reason for a pod that cannot start", async () => {
  const box = await createSandbox();
  await box.writeApp({ image: `${process.env.TEST_REGISTRY}/absent:1` });
  expect((await box.odo('push')).stderr).toContain('cannot be pulled');
  expect(await healthIn(box)).toMatchObject({
    status: 'pending',
    reason: expect.stringMatching(/absent:1.* cannot be pulled/),
  });

  const command = ['sh', '-c', 'echo no schema >/dev/termination-log; exit 3'];
  const commands = [{ id: 'seed', apply: { component: 'seed' } }];
  const components = [{ name: 'seed', container: { image: 'busybox', command } }];
  await box.writeApp({ components, commands, rest: { events: { preStart: ['seed'] } } });
  expect((await box.odo('push')).stderr).toMatch(/init container "seed.*exit status 3 \(no schema\)/);
  expect((await box.ok('list')).stdout).toMatch(/pending: The init container "seed.*no schema/);
});

test('a container that ends under a push is explained, and a user who may not exec gets `unknown`', async () => {
  const box = await createSandbox();
  await box.writeApp({ build: 'kill 1; sleep 600' });
  expect((await box.odo('push')).stderr).toMatch(/Container "runtime" ended with status 0/);
  await box.writeApp();
  await box.ok('push');

  await box.kubectl('create serviceaccount viewer');
  await box.kubectl(`create rolebinding viewer --clusterrole view --serviceaccount ${box.namespace}:viewer`);
  const config = admin.config;
  config.contexts[0].context.namespace = box.namespace;
  config.users[0].user = { token: (await box.kubectl('create token viewer')).trim() };
  box.write({ [box.kubeconfig]: JSON.stringify(config) });
  expect((await box.ok('list')).stdout).toMatch(/Pushed +Yes +unknown: odo cannot look into container "runtime"/);
});

test('watch says why the cluster ended its pod', async () => {
  const box = await createSandbox();
  await box.writeApp();
  const watch = box.start('watch');
  await watch.waitFor('Watching for changes');
  // The kubelet ends a pod at its deadline in the same way as when it evicts it.
  const [{ metadata }] = (await box.kubectlJson('get pods')).items;
  await box.kubectl(['patch', 'pod', metadata.name, '-p', '{"spec": {"activeDeadlineSeconds": 1}}']);
  await watch.waitFor('The pod has ended: DeadlineExceeded: Pod was active', 60_000);
  await watch.waitFor('Watching for changes');
  expect(await healthIn(box)).toMatchObject({ status: 'serving' });
});

test('a service account that the devfile no longer names is dropped, and one that someone else set stays', async () => {
  const box = await createSandbox();
  const account = async () =>
    (await box.kubectlJson('get deployment sample-app')).spec.template.spec.serviceAccountName;
  await box.kubectl('create serviceaccount special');
  await box.writeApp({ rest: { attributes: { 'pod-overrides': { spec: { serviceAccountName: 'special' } } } } });
  await box.ok('push --no-wait');
  expect(await account()).toBe('special');
  await box.writeApp();
  await box.ok('push --no-wait');
  expect(await account()).toBeUndefined();

  await box.writeApp({ container: { env: [{ name: 'EDIT', value: '1' }] } });
  await box.ok('push --no-wait');
  await box.kubectl('set serviceaccount deployment sample-app special');
  await box.writeApp();
  await box.ok('push --no-wait');
  expect(await account()).toBe('special');
});

test('watch reports the crash loop of another container once', async () => {
  const box = await createSandbox();
  const command = ['sh', '-c', 'until [ -e /projects/end ]; do sleep 0.1; done; exit 3'];
  await box.writeApp({
    components: [{ name: 'db', container: { image: 'node-busybox', command, mountSources: true } }],
  });
  const watch = box.start('watch');
  await watch.waitFor('Watching for changes');
  box.write({ end: '' });
  await watch.waitFor('ended with status 3');
  const restarts = async () => (await box.kubectlJson('get pods')).items[0].status.containerStatuses[0].restartCount;
  await expect.poll(restarts, { interval: 1000 }).toBeGreaterThan(1);
  // Long enough for the session to read the pod again.
  await delay(14_000);
  expect((await watch.stop()).output.match(/odo log --container db/g)).toHaveLength(1);
});
