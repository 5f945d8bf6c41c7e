import { describe, expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';
import { standIn } from '../definitions.js';
import { configMap, create, IDLE, manifest, names, objects } from './support.js';

const RELEASE = { id: 'release', apply: { component: 'for-release', group: { kind: 'deploy', isDefault: true } } };

/** An app with these automatic manifests, which both a push and a deploy apply. */
const appWith = (...automatic: object[]) => ({
  ...IDLE,
  components: [
    manifest('for-release', [configMap('release')]),
    ...(automatic.length > 0 ? [manifest('automatic', automatic)] : []),
  ],
  commands: [RELEASE],
});

const named = async (box, name) => (await objects(box, 'configmaps')).find(({ metadata }) => metadata.name === name);

describe.each([
  ['push', 'delete --force --wait'],
  ['deploy', 'deploy delete --wait'],
])('odo %s', (apply, remove) => {
  test('applies a custom resource after its definition, and keeps a dropped definition for a delete', async () => {
    const box = await createSandbox({ admin: true });
    const group = `${box.namespace}.odo.test`;
    const definition = standIn(`${group}/v1`, 'App');
    box.defer(() => box.kubectl(`delete crd apps.${group} --ignore-not-found`));
    await box.writeApp(appWith({ apiVersion: `${group}/v1`, kind: 'App', metadata: { name: 'web' } }, definition));
    await box.ok(apply);
    expect(await box.kubectl(`get apps.${group} -o name`)).toContain('/web');

    await box.writeApp(appWith());
    expect((await box.ok(apply)).output).toMatch(/CustomResourceDefinition .* kept/);
    expect(await box.kubectl(`get apps.${group} -o name`)).toBe('');
    await box.ok(remove);
    expect(await box.kubectl(`get crd apps.${group} --ignore-not-found`)).toBe('');
  });

  test('does not prune a cluster-wide object whose manifest names a namespace', async () => {
    const box = await createSandbox({ admin: true });
    const metadata = { name: box.namespace, namespace: 'elsewhere' };
    box.defer(() => box.kubectl(`delete clusterrole ${box.namespace} --ignore-not-found`));
    await box.writeApp(appWith({ apiVersion: 'rbac.authorization.k8s.io/v1', kind: 'ClusterRole', metadata }));
    await box.ok(apply);
    const { uid } = (await box.kubectlJson(`get clusterrole ${box.namespace}`)).metadata;
    await box.ok(apply);
    expect((await box.kubectlJson(`get clusterrole ${box.namespace}`)).metadata.uid).toBe(uid);

    await box.writeApp(appWith());
    await box.ok(apply);
    expect(await box.kubectl(`get clusterrole ${box.namespace} --ignore-not-found`)).toBe('');
  });

  test('removes a field that an earlier odo set and the manifest has dropped', async () => {
    const box = await createSandbox();
    const labels = {
      'app.kubernetes.io/instance': 'sample',
      'app.kubernetes.io/part-of': 'app',
      'app.kubernetes.io/managed-by': 'odo',
      'odo.dev/mode': apply === 'push' ? 'Dev' : 'Deploy',
    };
    await create(box, 'configmaps', configMap('settings', { old: '1' }, { labels }), '?fieldManager=odo-linux-amd64');
    await box.writeApp(appWith(configMap('settings', { new: '2' })));
    await box.ok(apply);
    expect((await named(box, 'settings')).data).toEqual({ new: '2' });
  });

  test('replaces a Pod that gains a container', async () => {
    const box = await createSandbox({ level: 'baseline' });
    const pod = (...containers: string[]) => ({
      apiVersion: 'v1',
      kind: 'Pod',
      metadata: { name: 'helper' },
      spec: {
        terminationGracePeriodSeconds: 0,
        containers: containers.map((name) => ({ name, image: 'busybox', command: ['sleep', '3600'] })),
      },
    });
    await box.writeApp(appWith(pod('one')));
    await box.ok(apply);
    await box.writeApp(appWith(pod('one', 'two')));
    await box.ok(apply);
    expect((await box.kubectlJson('get pod helper')).spec.containers).toHaveLength(2);
  });
});

async function leaveDev(box, meanwhile) {
  const dev = box.start('dev --random-ports --api-server=false');
  await dev.waitFor('Watching for changes');
  await meanwhile();
  expect((await dev.stop()).code).toBe(0);
}

async function deleteDev(box, meanwhile) {
  await box.ok('push');
  await meanwhile();
  await box.ok('delete --force --wait');
}

test.each([
  ['leaving odo dev', leaveDev],
  ['odo delete', deleteDev],
])('%s hands an automatic manifest to the deployment that uses it', async (_, endDev) => {
  const box = await createSandbox();
  await box.writeApp(appWith(configMap('database', { size: '1' })));
  let uid;
  await endDev(box, async () => {
    await box.ok('deploy');
    uid = (await named(box, 'database')).metadata.uid;
  });
  expect(await names(box, 'deployments')).toEqual([]);
  expect((await named(box, 'database')).metadata).toMatchObject({ uid, labels: { 'odo.dev/mode': 'Deploy' } });

  await box.writeApp(appWith(configMap('database', { size: '2' })));
  await box.ok('deploy');
  expect((await named(box, 'database')).data).toEqual({ size: '2' });
  await box.ok('deploy delete --wait');
  expect(await names(box, 'configmaps')).toEqual([]);
});
