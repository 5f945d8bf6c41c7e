import { randomBytes } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { createSandbox, httpGet, useSandbox, type Program } from '../../support/index.js';
import { expectConverges, expectSynced, inContainer, startWatch } from './trees.js';

const megabytes = (count: number) => randomBytes(count * 1024 * 1024);

describe('a connection that fails', () => {
  const box = useSandbox();
  let proxy: Awaited<ReturnType<typeof box.proxyCluster>>;
  let watch: Program;
  let url: string;
  const saveArrives = async (message: string) => {
    box.setMessage(message);
    await expect.poll(() => httpGet(url), { timeout: 120_000 }).toBe(message);
  };

  beforeAll(async () => {
    await box.writeApp();
    await box.ok('push');
    proxy = await box.proxyCluster();
  });

  test('after the CLI is killed in mid-sync, the next push converges', async () => {
    for (let n = 0; n < 30; n++) box.write({ [`bulk/${n}`]: megabytes(1) });
    proxy.delayMs = 200;
    const before = proxy.bytesSent;
    const push = box.start('push');
    await expect.poll(() => proxy.bytesSent - before, { interval: 5 }).toBeGreaterThan(3_000_000);
    await push.destroy();
    proxy.delayMs = 0;
    // The container has this one, and no index says so.
    box.remove('bulk/0');
    await box.ok('push');
    await expectSynced(box);
  });

  test('a push whose stream is cut fails, and records nothing of that frame', async () => {
    const original = box.read('server.js');
    box.write({ 'server.js': `// ${randomBytes(200_000).toString('hex')}` });
    proxy.cutAfter(100_000);
    expect((await box.odo('push')).code).toBe(1);
    // The same as the index has it, so only the token shows that a sync was begun.
    box.write({ 'server.js': original });
    box.remove('bulk');
    await box.ok('push');
    await expectSynced(box);
  });

  test('watch sends a frame again that was cut', async () => {
    ({ watch, url } = await startWatch(box));
    proxy.cutAfter(6_000_000);
    box.write({ large: megabytes(10) });
    await watch.waitFor('Watching for changes');
    await expectConverges(box);
    box.remove('large');
    await saveArrives('after the cut');
  });

  test('watch notices a connection that has gone silent', async () => {
    proxy.silence();
    await saveArrives('after the silence');
  });

  test('watch waits for a server that is unreachable', async () => {
    proxy.refusing = true;
    proxy.cut();
    await watch.waitFor('Trying again');
    box.write({ meanwhile: 'x' });
    proxy.refusing = false;
    await expect.poll(() => httpGet(`${url}/file/meanwhile`)).toBe('x');
  });

  test('watch takes up a new token when its own stops working', async () => {
    await box.kubectl('delete serviceaccount developer');
    await box.kubectl('create serviceaccount developer');
    // The server remembers a token as good for some seconds.
    await expect.poll(async () => (await box.odo('exec -- true')).stderr).toContain('odo login');
    proxy.cut();
    await watch.waitFor('odo login');
    const token = (await box.kubectl('create token developer')).trim();
    box.write({ [box.kubeconfig]: box.read(box.kubeconfig).replace(/token: [^]*?\n(?!\s{8})/, `token: ${token}\n`) });
    await saveArrives('new token');
  });

  test('watch fills a new pod, and forwards it on the same port', async () => {
    await box.kubectl('delete pod --all');
    await expect.poll(() => httpGet(url)).toBe('new token');
    await expectSynced(box);
  });

  test('watch carries on in a container that was restarted', async () => {
    await box.odo('exec -- kill 1');
    await watch.waitFor('Container "runtime" ended');
    await saveArrives('restarted');
    expect((await watch.stop()).code).toBe(0);
  });
});

test('a full disk and a read-only folder give clear errors, and the index stays true', async () => {
  const box = await createSandbox();
  await box.writeApp({ image: 'node-gnu', build: 'true' });
  await box.ok('push');
  // A tmpfs is the one kind of volume whose size the test cluster enforces.
  const volumes = [{ name: 'odo-projects', emptyDir: { medium: 'Memory', sizeLimit: '4Mi' } }];
  await box.kubectl([
    'patch',
    'deployment',
    'sample-app',
    '-p',
    JSON.stringify({ spec: { template: { spec: { volumes } } } }),
  ]);
  await box.kubectl('rollout status deployment/sample-app');
  await box.ok('push');

  for (const files of [{ huge: megabytes(9) }, { a: megabytes(3), b: megabytes(3) }]) {
    box.write(files);
    const { code, stderr } = await box.odo('push');
    expect([code, stderr]).toEqual([1, expect.stringContaining('no space left for /projects')]);
    for (const name of Object.keys(files)) box.remove(name);
    await box.ok('push');
    await expectSynced(box);
  }

  await inContainer(box, 'cat /dev/zero >filler; true');
  box.setMessage('a small edit');
  expect((await box.odo('push')).stderr).toContain('no space left for /projects');
  await inContainer(box, 'rm filler');

  const jar = megabytes(1);
  box.write({ jar });
  await box.ok('push');
  // A delta cannot be made of it, but it can be replaced.
  await inContainer(box, 'chmod 0 jar');
  box.write({ jar: jar.fill(0, 0, 100) });
  await box.ok('push');
  await expectSynced(box);

  box.write({ 'locked/file': 'old' });
  await box.ok('push');
  await inContainer(box, 'chmod 444 locked/file && chmod 555 locked');
  box.write({ 'locked/file': 'new' });
  expect((await box.odo('push')).stderr).toMatch(/no permission to write below \/projects[^]*locked\/file/);
  await inContainer(box, 'chmod 755 locked');
  await box.ok('push');
  await expectSynced(box);
});
