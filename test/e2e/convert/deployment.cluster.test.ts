import { setTimeout as delay } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { httpGet, server, testRegistry, useSandbox } from '../../support/index.js';
import { applyAll, clientOf, endpointsOf, RESTRICTED, service, snapshot, workload } from './workloads.js';

// The names and labels are those that odo would give the component "orders" of the application "app".
const ORIGINAL = 'deployment/orders-app';
const LABELS = { app: 'app', 'app.kubernetes.io/instance': 'orders', 'app.kubernetes.io/part-of': 'shop' };
const SECRETS = /in-the-secret|in-the-template|on-the-line/;

const objects = () => [
  { apiVersion: 'v1', kind: 'ServiceAccount', metadata: { name: 'orders' } },
  { apiVersion: 'v1', kind: 'Secret', metadata: { name: 'db' }, stringData: { DB_PASSWORD: 'in-the-secret' } },
  { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name: 'settings' }, data: { 'mode.txt': 'from the cluster' } },
  service('orders-app', { app: 'app', 'app.kubernetes.io/instance': 'orders' }),
  service('by-team', { 'app.kubernetes.io/part-of': 'shop' }),
  workload('Deployment', 'orders-app', {
    labels: LABELS,
    spec: { replicas: 2 },
    container: {
      args: ['node', 'server.js', '--token=on-the-line', '$(ACCOUNT)'],
      env: [
        { name: 'API_KEY', value: 'in-the-template' },
        { name: 'ACCOUNT', valueFrom: { fieldRef: { fieldPath: 'spec.serviceAccountName' } } },
      ],
      envFrom: [{ secretRef: { name: 'db' } }],
      volumeMounts: [{ name: 'settings', mountPath: '/srv/orders/config' }],
      securityContext: { ...RESTRICTED, readOnlyRootFilesystem: true },
      // It shuts down gracefully, which a hand-over with no gap needs.
      lifecycle: { preStop: { exec: { command: ['sleep', '5'] } } },
      readinessProbe: { tcpSocket: { port: 'web' }, periodSeconds: 1 },
      livenessProbe: { tcpSocket: { port: 'web' }, periodSeconds: 10, initialDelaySeconds: 30 },
    },
    pod: {
      serviceAccountName: 'orders',
      terminationGracePeriodSeconds: 7,
      volumes: [{ name: 'settings', configMap: { name: 'settings' } }],
    },
  }),
];

describe('a Deployment on the cluster', () => {
  const box = useSandbox({ name: 'orders' });
  const replicas = async () => (await box.kubectlJson(`get ${ORIGINAL}`)).spec.replicas;
  const inDevPod = async (script) => (await box.ok(['exec', '--', 'sh', '-c', script])).stdout.trim();
  let before;
  let get;

  /** Asks the Service all through the work, and returns the answers that differ from the one before. */
  async function answersDuring(work) {
    const answers = [];
    let isOver = false;
    const asking = (async () => {
      for (; !isOver; await delay(50)) answers.push(await get().catch((error) => `failed: ${error.message}`));
    })();
    await work().finally(() => (isOver = true));
    await asking;
    return [...new Set(answers)].sort();
  }

  beforeAll(async () => {
    await applyAll(box, objects());
    await box.kubectl(`rollout status ${ORIGINAL}`);
    [before, get] = await Promise.all([snapshot(box, ORIGINAL), clientOf(box, 'orders-app')]);
    box.port = 8080;
    box.setMessage('hello');
    box.write({ 'config/mode.txt': 'from the folder' });
  });

  test('create refuses a workload that does not exist, and an image with no shell', async () => {
    const missing = await box.odo('create --from deploy/orders');
    expect(missing.stderr).toContain(`There is no deployment/orders in the project ${box.namespace}.`);
    expect(missing.stderr).toContain(`Did you mean ${ORIGINAL}?`);

    const container = { image: `${testRegistry()}/library/no-shell` };
    await applyAll(box, [workload('Deployment', 'bare', { labels: { app: 'bare' }, container })]);
    await box.kubectl('rollout status deployment/bare');
    const bare = await box.odo('create --from deployment/bare');
    expect(bare.stderr).toContain('"api" has no shell (sh)');
    expect([missing.code, bare.code, box.exists('devfile.yaml'), box.exists('.odo')]).toEqual([1, 1, false, false]);

    await box.kubectl('scale deployment/bare --replicas 0');
    await box.kubectl('delete pods --selector app=bare --grace-period 0 --force');
    const stopped = await box.odo('create --from deployment/bare');
    expect([stopped.code, box.exists('devfile.yaml')]).toEqual([1, false]);
    expect(stopped.stderr).toContain(`${container.image} has no shell (sh)`);

    await box.kubectl(`set image deployment/bare api=${testRegistry()}/library/busybox`);
    expect((await box.component('with-shell').ok('create --from deployment/bare')).output).not.toMatch(
      /has (a|no) shell/,
    );
    await box.kubectl(`set image deployment/bare api=${testRegistry()}/library/absent`);
    expect((await box.component('unread').odo('create --from deployment/bare')).stderr).toContain(
      'cannot tell whether',
    );
    await box.kubectl('delete deployment/bare');
  });

  test('a dev copy has its variables, Secrets, mounts and account, and none of its traffic', async () => {
    const created = await box.ok(`create orders --from ${ORIGINAL}`);
    const { resourceVersion } = (await box.kubectlJson(`get ${ORIGINAL}`)).metadata;
    const pushed = await box.ok('push');
    expect(pushed.output).toContain(`runs beside ${ORIGINAL}`);
    expect(pushed.output).toContain('The files in config are not synced');

    const script = `echo $DB_PASSWORD $API_KEY $ACCOUNT; cd /srv/orders; cat config/mode.txt; echo
      node -p "require('packaged')"; grep ' / ' /proc/mounts | grep -c ' rw[ ,]'`;
    expect(await inDevPod(script)).toBe('in-the-secret in-the-template orders\nfrom the cluster\ninstalled\n1');
    const own = (await box.kubectlJson('get service orders-app-dev')).spec.clusterIP;
    const fromDevPod = (path) => httpGet(`http://${own}:8080${path}`);
    await expect.poll(() => fromDevPod('/')).toBe('hello');
    expect(await fromDevPod('/file//proc/self/cmdline')).toContain('server.js\0--token=on-the-line\0orders\0');

    for (const name of ['orders-app', 'by-team']) expect(await endpointsOf(box, name)).toHaveLength(2);
    expect(await endpointsOf(box, 'orders-app-dev')).toHaveLength(1);
    expect((await box.kubectlJson(`get ${ORIGINAL}`)).metadata.resourceVersion).toBe(resourceVersion);

    const shown = await Promise.all(['describe -o json', 'list -o json'].map((words) => box.ok(words)));
    for (const { output } of [created, pushed, ...shown]) expect(output).not.toMatch(SECRETS);
    expect(box.read('devfile.yaml')).not.toMatch(SECRETS);
  });

  test('--replace leaves the original alone while the application does not start', async () => {
    box.write({ 'server.js': 'broken(' });
    const answers = await answersDuring(async () => expect((await box.odo('push --replace')).code).toBe(1));
    expect(answers).toEqual(['original']);
    expect(await snapshot(box, ORIGINAL)).toEqual(before);
  });

  test('--replace takes the traffic with no gap, and a later push keeps it', async () => {
    box.setMessage('hello');
    const answers = await answersDuring(async () => {
      await box.ok('push --replace');
      // A script may run its tests the moment that the push has ended.
      expect(new Set(await Promise.all(Array.from({ length: 10 }, () => get())))).toEqual(new Set(['hello']));
      expect(await endpointsOf(box, 'orders-app')).toHaveLength(1);
    });
    expect(answers).toEqual(['hello', 'original']);
    expect(await replicas()).toBe(0);

    const [{ targetRef }] = await endpointsOf(box, 'orders-app');
    box.setMessage('edited');
    await box.ok('push');
    await expect.poll(() => get()).toBe('edited');
    expect(await endpointsOf(box, 'by-team')).toMatchObject([{ targetRef }]);

    const replaces = { workload: ORIGINAL, formerReplicas: 2, replicas: 0 };
    expect((await box.ok('status -o json')).json.status).toMatchObject({ replaces, health: { status: 'serving' } });
    expect((await box.ok('describe component -o json')).json.replaces).toEqual(replaces);
    const described = (await box.ok('describe')).stdout;
    expect(described).toContain(`Replaces: ${ORIGINAL} (scaled from 2 to 0)`);
    expect(described).toContain('ACCOUNT (from the pod)');
    expect((await box.ok('log')).stdout).toContain('listening: edited');
  });

  test('a second person cannot replace it too', async () => {
    const other = box.component('theirs');
    other.write({ 'devfile.yaml': box.read('devfile.yaml') });
    const { code, stderr } = await other.odo('push theirs --replace');
    expect([code, stderr]).toEqual([1, expect.stringContaining('is already replaced by the component "orders"')]);
    expect(await box.kubectl('get deployments -o name')).not.toContain('theirs');
  });

  test('a delete from another folder gives it back as it was, with no gap', async () => {
    const answers = await answersDuring(async () => {
      await box.component('elsewhere').ok('delete orders --app app --force --wait');
    });
    expect(answers).toEqual(['edited', 'original']);
    await box.kubectl(`rollout status ${ORIGINAL}`);
    expect(await snapshot(box, ORIGINAL)).toEqual(before);
    expect((await box.leftovers()).filter((name) => name.includes('-dev'))).toEqual([]);
  });

  test.each([0, 2])('it is as it was even if odo was killed right after it had scaled it to %i', async (count) => {
    await box.ok('push --replace');
    // The first of a scaling's two writes takes the field from its owner.
    for (const replicas of [1, count]) {
      await box.kubectl(['patch', ORIGINAL, '--field-manager=odo', '--patch', JSON.stringify({ spec: { replicas } })]);
    }
    expect((await snapshot(box, ORIGINAL)).owners).not.toEqual(before.owners);
    await box.ok('delete --force');
    await box.kubectl(`rollout status ${ORIGINAL}`);
    expect(await snapshot(box, ORIGINAL)).toEqual(before);
  });

  test('a session replaces it once a save fixes the application, does not fight a controller, and gives it back', async () => {
    box.write({ 'server.js': 'broken(' });
    const session = box.start('dev --replace --random-ports');
    await session.waitFor('Watching');
    expect(await replicas()).toBe(2);
    box.write({ 'server.js': server('fixed', 8080) });
    await session.waitFor(`${ORIGINAL} is scaled to zero`);
    await expect.poll(() => get()).toBe('fixed');

    await applyAll(box, objects());
    await session.waitFor(`Something has scaled ${ORIGINAL} up again, to 2`);
    expect((await box.ok('push --replace')).stderr).toContain('up again');
    expect(await replicas()).toBe(2);

    await box.kubectl(`scale ${ORIGINAL} --replicas 0`);
    expect((await session.stop()).code).toBe(0);
    const { spec, labels } = await snapshot(box, ORIGINAL);
    expect({ spec, labels }).toEqual({ spec: before.spec, labels: before.labels });
    await expect.poll(() => get()).toBe('original');
  });
});
