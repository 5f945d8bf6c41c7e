import { beforeAll, describe, expect, test } from 'vitest';
import { useSandbox } from '../../support/index.js';

const box = useSandbox({ name: 'web' });
const json = async (line, options?) => (await box.ok(`${line} -o json`, options)).json;

beforeAll(async () => {
  const debug = { component: 'runtime', commandLine: 'node --inspect server.js', group: { kind: 'debug' } };
  const metadata = { name: 'web', projectType: 'Node.js' };
  await box.writeApp({ port: 8080, commands: [{ id: 'debug', exec: debug }], rest: { metadata } });
  await box.ok('url create front --port 9090 --host example.test --ingress');
});

test('before the push, the component is listed and runs nowhere', async () => {
  expect((await box.ok('list')).stdout).toMatch(
    new RegExp(`^app +web +${box.namespace} +Node.js +Not Pushed +Yes$`, 'm'),
  );
  expect((await json('app list')).items).toEqual([]);
  expect((await json('describe component')).runningIn).toEqual({ dev: false, deploy: false });
});

describe('after the push', () => {
  const elsewhere = { cwd: '../home' };

  beforeAll(async () => {
    await box.ok('push');
  });

  test('describe finds it by name from any folder', async () => {
    expect(await json('describe web', elsewhere)).toMatchObject({ spec: { ports: ['8080', '9090'] } });
    expect((await box.odo('describe absent')).stderr).toContain('no component "absent"');
  });

  test("odo 3's describe component and list component", async () => {
    const running = { runningIn: { dev: true, deploy: false }, managedBy: 'odo' };
    expect(await json('describe component')).toMatchObject({
      ...running,
      devfilePath: box.path('devfile.yaml'),
      devfileData: { supportedOdoFeatures: { dev: true, deploy: false, debug: true } },
      ingresses: [{ rules: [{ host: 'front.example.test', paths: ['/'] }] }],
    });
    expect(await json('describe component --name web', elsewhere)).toMatchObject(running);
    expect(await json('list component')).toMatchObject({
      componentInDevfile: 'web',
      components: [{ ...running, name: 'web', projectType: 'Node.js', platform: 'cluster' }],
    });
  });

  test('list tells applications, owners and folders apart', async () => {
    const labels = { 'app.kubernetes.io/part-of': 'shop', 'app.kubernetes.io/instance': 'cache' };
    const template = { metadata: { labels }, spec: { containers: [{ name: 'cache', image: 'busybox' }] } };
    const spec = { replicas: 0, selector: { matchLabels: labels }, template };
    await box.kubectl('create -f -', {
      apiVersion: 'apps/v1',
      kind: 'Deployment',
      metadata: { name: 'cache', labels },
      spec,
    });
    expect((await json('list')).otherComponents).toEqual([]);
    expect((await box.ok('list --all-apps')).stdout).toMatch(/^shop +cache .* Pushed +No$/m);
    await box.component('idle').writeApp();
    box.component('broken').write({ 'devfile.yaml': '{' });
    const { json: found, stderr } = await box.ok('list --path .. -o json');
    expect(found.devfileComponents.map(({ status }) => status)).toEqual([
      { state: 'Not Pushed', context: box.path('../idle') },
      { state: 'Pushed', context: box.dir, health: expect.objectContaining({ status: 'serving' }) },
    ]);
    expect(stderr).toContain('broken is left out');
  });

  test('completion offers what the cluster has', async () => {
    await expect.poll(async () => (await box.ok(['__complete', 'list', '--app', 'a'])).stdout).toBe('app\n:4\n');
    await expect
      .poll(async () => (await box.ok(['__complete', 'list', '--project', 'test-'])).stdout)
      .toContain(box.namespace);
  });

  test('status streams the pod and its program, and the pod that replaces it', async () => {
    // With its URL gone, nothing but the cluster is contacted.
    await box.ok('url delete front -f --now');
    const status = box.start('status -f -o json');
    const [, pod] = await status.waitFor(/"kubernetesPodStatus":\{"pods":\[\{"name":"([\w-]+)"/);
    await status.waitFor(/"supervisordStatus":.*running/i);
    await box.kubectl(`delete pod ${pod} --wait=false`);
    await status.waitFor(new RegExp(`"pods":\\[\\{"name":"(?!${pod})`));
    const { code, jsonLines } = await status.stop();
    expect(code).toBe(0);
    for (const line of jsonLines)
      expect(Object.values(line)).toMatchObject([{ timestamp: expect.stringMatching(/^\d+\.\d{6}$/) }]);
  });
});
