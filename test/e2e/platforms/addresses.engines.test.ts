import { expect, test } from 'vitest';
import { networkName } from '../../../src/platform/engine/names.js';
import { Store } from '../../../src/platform/hosted/store.js';
import { engine, engineResources, podRecords, removeContainers } from '../../support/hosted.js';
import { createSandbox } from '../../support/index.js';
import { idle, object, openHosted, workload } from '../../support/platform.js';

const NAMES = ['orders', 'stock'];

/** The sandbox removes whatever has the label. */
const namesIn = (box) => ({
  network: networkName(new Store(box.platform, 'default')),
  label: `--label=odo.dev/home=${box.home}/.odo`,
});

function serving(name: string) {
  const script = `echo ${name} >/tmp/index.html; trap exit TERM; httpd -f -p 8080 -h /tmp & wait`;
  return workload('deployment', name, {
    containers: [idle('main', { image: 'busybox', command: ['sh', '-c', script] })],
  });
}

/** Starts a pod and a Service for each name, and returns the containers' names. */
async function startAll({ platform, start }) {
  const containers = [];
  for (const name of NAMES) {
    containers.push(`${(await start(serving(name))).name}-main`);
    await platform.apply(object('service', name, { spec: { selector: { component: name } } }));
  }
  return containers;
}

async function expectNamesToLeadToTheirPods(containers: string[]) {
  const script = NAMES.map((name) => `timeout 2 wget -qO- http://${name}:8080`).join('; ');
  for (const container of containers)
    await expect.poll(() => engine('exec', container, 'sh', '-c', script), { timeout: 15_000 }).toBe('orders\nstock\n');
}

async function restartInReverse(containers: string[]) {
  await engine('stop', ...containers);
  for (const container of containers.toReversed()) await engine('start', container);
}

test("a Service's name is right, with no help from odo, after the engine restarts the pods in another order", async () => {
  const containers = await startAll(openHosted(await createSandbox()));
  await expectNamesToLeadToTheirPods(containers);
  await restartInReverse(containers);
  await expectNamesToLeadToTheirPods(containers);
});

test('a pod whose address another container holds gets another', async () => {
  const box = await createSandbox();
  const hosted = openHosted(box);
  await removeContainers(await startAll(hosted));
  const [{ address }] = podRecords(box.home, box.platform);
  const { network, label } = namesIn(box);
  await engine('run', '--detach', label, `--network=${network}`, `--ip=${address}`, 'busybox', 'sleep', '600');
  await expectNamesToLeadToTheirPods(await startAll(hosted));
});

test("pods start on an earlier release's network, and keep their addresses once it has been empty", async () => {
  const box = await createSandbox();
  const hosted = openHosted(box);
  const { network, label } = namesIn(box);
  await engine('network', 'create', label, network);
  await engine('run', '--detach', label, `--network=${network}`, 'busybox', 'sleep', '600');
  await expectNamesToLeadToTheirPods(await startAll(hosted));

  await removeContainers((await engineResources(box.home)).containers);
  const containers = await startAll(hosted);
  await restartInReverse(containers);
  await expectNamesToLeadToTheirPods(containers);
});
