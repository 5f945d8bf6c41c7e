import { expect, test } from 'vitest';
import { freePort, httpGet, platform, useSandbox } from '../../support/index.js';
import { names, objects, states } from './support.js';

// One component through its life, so each test builds on the one before.
const box = useSandbox();
const onCluster = platform === 'cluster';
// Inside the sources, which is how a command finds a volume on every platform.
const NOTE = '"$PROJECT_SOURCE"/store/note';
const readNote = async () => (await box.ok(['exec', '--', 'sh', '-c', `cat ${NOTE}`])).stdout.trim();

test('a URL and storage are Not Pushed until the push', async () => {
  await box.writeApp();
  const exposed = await freePort();
  await box.ok(`url create shop --port ${box.port} ${onCluster ? '--host example.test' : `--exposed-port ${exposed}`}`);
  await box.ok('storage create mystorage --path=/projects/store --size=1Gi');
  expect(await states(box, 'url')).toEqual(['shop Not Pushed']);
  expect(await states(box, 'storage')).toEqual(['mystorage Not Pushed']);

  const pushed = await box.ok('push');
  await expect.poll(() => box.get()).toBe('hello');
  expect((await box.ok('storage list')).stdout).toMatch(
    /NAME +SIZE +PATH +STATE\nmystorage +1Gi +\/projects\/store +Pushed\n/,
  );
  const [, address] = /shop +Pushed +(\S+)/.exec((await box.ok('url list')).stdout);
  expect(pushed.stdout).toContain(`: ${address}\n`);
  if (onCluster) {
    expect(address).toBe('http://shop.example.test');
    const [{ spec }] = await objects(box, 'ingresses');
    expect(spec.rules[0].http.paths[0].backend.service).toEqual({ name: 'sample-app', port: { number: box.port } });
  } else {
    expect([address, await httpGet(address)]).toEqual([`http://localhost:${exposed}`, 'hello']);
  }
  await box.ok(['exec', '--', 'sh', '-c', `echo kept >${NOTE}`]);
});

test('a deleted URL is Locally Deleted until the push', async () => {
  await box.ok('url delete shop -f');
  expect(await states(box, 'url')).toContain('shop Locally Deleted');
  await box.ok('push');
  expect(await states(box, 'url')).toEqual(onCluster ? [] : ['http Pushed']);
});

test('a volume that vanishes from the devfile is detached and reported', async () => {
  const withStorage = box.read('devfile.yaml');
  await box.writeApp();
  expect((await box.ok('push')).stderr).toContain('The volume "mystorage" is no longer mounted. Its data is kept');
  expect(await states(box, 'storage')).toEqual(['mystorage Locally Deleted']);
  expect((await box.ok('push')).stderr).not.toContain('mystorage');

  expect((await box.ok('storage list --component neighbour')).stdout).toMatch(
    /unattached storage:\nNAME +SIZE +COMPONENT\nmystorage +1Gi +sample\n/,
  );
  box.write({ 'devfile.yaml': withStorage });
});

test('a rename removes the old objects, and the data comes along', async () => {
  box.write({ '.odo/env/env.yaml': box.read('.odo/env/env.yaml').replace('Name: sample', 'Name: renamed') });
  box.name = 'renamed';
  await box.ok('push');
  expect(await readNote()).toBe('kept');
  await expect.poll(() => box.get()).toBe('hello');
  expect((await box.ok('delete sample -f')).stdout).toContain('There is nothing of sample');
  if (onCluster) expect(await names(box, 'deployments')).toEqual(['renamed-app']);
});

test('storage delete takes the data with the next push', async () => {
  await box.ok('storage delete mystorage -f');
  expect(await states(box, 'storage')).toEqual(['mystorage Locally Deleted']);
  await box.ok('storage create other --path /projects/other');
  await box.ok('push');
  expect(await states(box, 'storage')).toEqual(['other Pushed']);
});

test('delete asks, and leaves nothing behind', async () => {
  const refused = await box.odo('delete');
  expect([refused.code, refused.stderr]).toEqual([1, expect.stringContaining('the data of its storage: other')]);
  await box.ok('delete -f -w');
  await expect.poll(() => box.leftovers()).toEqual([]);
  expect(await states(box, 'storage')).toEqual(['other Not Pushed']);
});
