import { beforeAll, expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';
import { configMap, IDLE, manifest, names, objects, withData } from './support.js';
import { addSecondPlace } from './two-places.js';

const box = useSandbox({ admin: true });
let staging: string, prod: string, switchTo: (namespace: string) => void;
const inBoth = (resource) => Promise.all([staging, prod].map((namespace) => names({ namespace }, resource)));

beforeAll(async () => {
  ({
    namespaces: [staging, prod],
    switchTo,
  } = await addSecondPlace(box));
  await box.writeApp({ ...IDLE, ...withData() });
  await box.ok('env set Name sample');
  await box.ok(`push --project ${prod}`);
});

test('a session stays where it began when the kubeconfig is switched', async () => {
  const dev = box.start('dev --random-ports');
  await dev.waitFor('Watching for changes');
  switchTo(prod);
  await box.ok('config set --env EDITED=1');
  await dev.waitFor('The configuration has changed');
  await dev.waitFor('Watching for changes');
  expect(JSON.stringify(await objects({ namespace: prod }, 'deployments'))).not.toContain('EDITED');
  // No context is left, so only the server that the session began with can be meant.
  box.write({ [box.kubeconfig]: '' });
  expect((await dev.stop()).code).toBe(0);
  expect(await inBoth('deployments')).toEqual([[], ['sample-app']]);
  switchTo(staging);
});

test('storage delete takes the data of the project that it names, and of no other', async () => {
  await box.ok(`storage delete data --project ${staging} -f`);
  expect((await box.ok(`push --project ${prod}`)).stderr).toContain('Its data is kept');
  expect(await inBoth('persistentvolumeclaims')).toEqual([['data-sample-app'], ['data-sample-app']]);
  await box.ok(`push --project ${staging}`);
  expect(await inBoth('persistentvolumeclaims')).toEqual([[], ['data-sample-app']]);
});

test('a deletion that is noted while the cluster is down waits for that server', async () => {
  await box.writeApp({ ...IDLE, ...withData() });
  await box.ok('push');
  const proxy = await box.proxyCluster();
  const proxied = box.read(box.kubeconfig);
  proxy.refusing = true;
  await box.ok('storage delete data -f');
  proxy.refusing = false;
  // To odo, the direct address is another server with a namespace of the same name.
  switchTo(staging);
  await box.ok('push');
  expect(await names(box, 'persistentvolumeclaims')).toEqual(['data-sample-app']);
  box.write({ [box.kubeconfig]: proxied });
  await box.ok('push');
  expect(await names(box, 'persistentvolumeclaims')).toEqual([]);
  switchTo(staging);
});

test('CI jobs push from fresh clones with a warning, prune what jobs made, and keep the pod', async () => {
  const pods = async () => (await objects(box, 'pods')).map(({ metadata }) => metadata.uid);
  const push = async (project, maps: string[], env = {}) => {
    const components = maps.map((name) => manifest(name, [configMap(name)]));
    await project.writeApp({ ...IDLE, name: 'sample', port: box.port, components });
    return project.ok('push', { env });
  };
  await push(box, ['mine']);
  const before = await pods();
  await push(box.component('job1'), ['first'], { CI: 'true' });
  const job = box.component('job2');
  expect((await push(job, ['second'], { CI: 'true' })).stderr).toContain('last pushed by a CI job');
  expect(await names(box, 'configmaps')).toEqual(['mine', 'second']);
  expect(await pods()).toEqual(before);

  const { stderr } = await job.ok('push -v 1', { env: { CI: 'true' } });
  expect(stderr).toMatch(/GET/);
  expect(stderr).not.toMatch(/PATCH|DELETE|last pushed/);
});

test("a delete on another platform takes the folder's deployment, and not one where the kubeconfig points now", async () => {
  const commands = [{ id: 'deploy', apply: { component: 'shipped', group: { kind: 'deploy', isDefault: true } } }];
  await box.writeApp({ ...IDLE, components: [manifest('shipped', [configMap('shipped')])], commands });
  for (const namespace of [prod, staging]) await box.ok(`deploy --project ${namespace}`);
  const shipped = async () => (await inBoth('configmaps')).map((maps) => maps.includes('shipped'));
  for (const [namespace, left] of [
    [prod, [true, true]],
    [staging, [false, true]],
  ] as const) {
    switchTo(namespace);
    await box.ok('delete --deploy -f', { env: { ODO_PLATFORM: 'local' } });
    expect(await shipped()).toEqual(left);
  }
});
