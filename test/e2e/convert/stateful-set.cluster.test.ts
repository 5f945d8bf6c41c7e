import { beforeAll, describe, expect, test } from 'vitest';
import { admin, createSandbox, freePort, useSandbox } from '../../support/index.js';
import {
  applyAll,
  asYaml,
  claimSpec,
  clientOf,
  endpointsOf,
  ordersImage,
  RESTRICTED,
  service,
  snapshot,
  workload,
} from './workloads.js';

const LABELS = { app: 'ledger', component: 'store' };
const volumeMounts = [
  { name: 'data', mountPath: '/data' },
  { name: 'uploads', mountPath: '/srv/orders/uploads' },
];

const objects = (spec = {}) => [
  { apiVersion: 'v1', kind: 'PersistentVolumeClaim', metadata: { name: 'uploads' }, spec: claimSpec },
  service('ledger', LABELS),
  service('members', LABELS, { clusterIP: 'None' }),
  workload('StatefulSet', 'ledger', {
    labels: LABELS,
    spec: { serviceName: 'members', volumeClaimTemplates: [{ metadata: { name: 'data' }, spec: claimSpec }], ...spec },
    container: { volumeMounts },
    pod: {
      volumes: [{ name: 'uploads', persistentVolumeClaim: { claimName: 'uploads' } }],
      // Each claim keeps the name of the first pod that had it.
      initContainers: [
        {
          name: 'sign',
          image: ordersImage(),
          securityContext: RESTRICTED,
          volumeMounts,
          command: ['sh', '-c', 'for f in /data/first /srv/orders/uploads/first; do [ -e $f ] || hostname >$f; done'],
        },
      ],
    },
  }),
];

describe('a StatefulSet on the cluster', () => {
  const box = useSandbox({ name: 'ledger' });
  const ORIGINAL = 'statefulset/ledger';
  let get;

  beforeAll(async () => {
    await applyAll(box, objects());
    await box.kubectl(`rollout status ${ORIGINAL}`);
    get = await clientOf(box, 'ledger');
    box.port = 8080;
    box.setMessage('hello');
  });

  test('create names a missing right, and writes nothing', async () => {
    const account = `${box.namespace}:developer`;
    const mayExec = () =>
      box.kubectl(`auth can-i create pods --subresource exec --as system:serviceaccount:${account}`).then(
        () => true,
        () => false,
      );
    // The API server learns of a binding a moment after it has stored it.
    const bind = async (role) => {
      await box.kubectl('delete rolebinding developer');
      await box.kubectl(`create rolebinding developer --clusterrole ${role} --serviceaccount ${account}`);
      await expect.poll(mayExec).toBe(role === 'admin');
    };
    await bind('view');
    await expect.poll(async () => (await box.odo('create --from sts/nothing')).stderr).toContain('There is no');
    const { code, stderr } = await box.odo('create --from sts/ledger');
    await bind('admin');
    expect([code, box.exists('devfile.yaml')]).toEqual([1, false]);
    expect(stderr).toMatch(/You lack rights[^]*create on pods\/exec/);
  });

  test('the command comes from the registry or, where that is out of reach, from the running pod', async () => {
    const other = box.component('offline');
    const proxy = `http://127.0.0.1:${await freePort()}`;
    const env = {
      HTTP_PROXY: proxy,
      HTTPS_PROXY: proxy,
      NO_PROXY: new URL(admin.config.clusters[0].cluster.server).host,
      PATH: '/nowhere',
    };
    expect((await other.ok('create ledger --from sts/ledger', { env })).output).toContain('taken from the running pod');
    expect((await box.ok('create --from sts/ledger')).output).not.toContain('taken from');
    expect(box.read('devfile.yaml')).toContain('commandLine: exec node server.js');
    expect(other.read('devfile.yaml')).toBe(box.read('devfile.yaml'));
  });

  test("a dev copy has claims of its own, and only --replace gives it the original's, with its name", async () => {
    const before = await snapshot(box, ORIGINAL);
    const firstPods = async () =>
      (await box.ok('exec -- cat /data/first /srv/orders/uploads/first')).stdout.trim().split('\n');
    expect((await box.ok('push')).output).toContain('Only one pod can have the claim uploads');
    expect(await firstPods()).toEqual([expect.stringMatching(/^ledger-app-/), expect.stringMatching(/^ledger-app-/)]);
    expect(await get()).toBe('original');

    expect((await box.ok('storage list -o json')).json.items.map(({ status }) => status)).toEqual(['Pushed', 'Pushed']);

    box.write({ 'uploads/first': 'a file of the project' });
    expect((await box.ok('push --replace')).output).toContain('The files in uploads are not synced');
    await expect.poll(() => get()).toBe('hello');
    expect(await firstPods()).toEqual(['ledger-0', 'ledger-0']);
    expect(await endpointsOf(box, 'members')).toMatchObject([{ hostname: 'ledger-0' }]);

    // A kill leaves the replacement as it is.
    const session = box.start('dev --random-ports');
    await session.waitFor('Watching');
    box.setMessage('edited');
    await expect.poll(() => get()).toBe('edited');
    await session.stop('SIGKILL');

    await box.ok('app delete app --force --wait');
    await expect.poll(() => get()).toBe('original');
    expect(await snapshot(box, ORIGINAL)).toEqual(before);
    expect((await box.leftovers()).sort()).toEqual([
      'persistentvolumeclaim/data-ledger-0',
      'persistentvolumeclaim/uploads',
      'pod/ledger-0',
      'service/ledger',
      'service/members',
    ]);
  });

  test('--replace refuses one whose volumes would go with its pods', async () => {
    await applyAll(box, objects({ persistentVolumeClaimRetentionPolicy: { whenScaled: 'Delete' } }));
    expect((await box.odo('push --replace')).stderr).toContain(`Scaling ${ORIGINAL} to zero would delete its volumes.`);
    expect(await box.kubectl('get deployments -o name')).toBe('');
  });
});

test("a workload of the component's own manifests gives its place to the dev pod", async () => {
  const box = await createSandbox({ name: 'ledger' });
  const target = { apiVersion: 'apps/v1', kind: 'StatefulSet', name: 'ledger' };
  const manifests = [
    ...objects(),
    {
      apiVersion: 'autoscaling/v2',
      kind: 'HorizontalPodAutoscaler',
      metadata: { name: 'ledger' },
      spec: { scaleTargetRef: target, maxReplicas: 3 },
    },
    {
      apiVersion: 'policy/v1',
      kind: 'PodDisruptionBudget',
      metadata: { name: 'ledger' },
      spec: { selector: { matchLabels: LABELS }, minAvailable: 1 },
    },
  ];
  box.write({ 'k8s.yaml': asYaml(manifests) });
  await box.writeApp({
    image: ordersImage(),
    port: 8080,
    components: [{ name: 'k8s', kubernetes: { uri: 'k8s.yaml' } }],
  });
  expect((await box.odo('push --replace')).stderr).toContain('--replace needs a devfile that names the workload');
  await box.ok('push');
  const get = await clientOf(box, 'ledger');

  // The dev Deployment of this push has a selector that the workload's labels contradict.
  const attribute = '- name: runtime\n    attributes: { dev.odo.workload: sts/ledger }';
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('- name: runtime', attribute) });
  await box.ok('push');
  await expect.poll(() => get()).toBe('hello');
  expect(await box.kubectl('get statefulsets,hpa,pdb -o name')).toBe('');
  await expect.poll(() => endpointsOf(box, 'members')).toMatchObject([{ hostname: 'ledger-0' }]);
  await expect.poll(() => endpointsOf(box, 'ledger-app')).toHaveLength(1);
  expect((await box.ok('push')).output).toContain('No changes');

  await box.ok('delete --force --wait');
  // Also the claim that Kubernetes made for the StatefulSet, which the second push pruned.
  await expect.poll(() => box.leftovers()).toEqual([]);
});
