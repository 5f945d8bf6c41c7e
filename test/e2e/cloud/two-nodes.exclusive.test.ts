import { expect, test } from 'vitest';
import { admin, createSandbox, type Sandbox } from '../../support/index.js';
import { create, IDLE, objects } from '../objects/support.js';

const SECOND = 'second-node';

/** Draws every pod to the second node, unless something keeps it away. */
const LURE = {
  tolerations: [{ operator: 'Exists' }],
  affinity: {
    nodeAffinity: {
      preferredDuringSchedulingIgnoredDuringExecution: [
        { weight: 100, preference: { matchFields: [{ key: 'metadata.name', operator: 'In', values: [SECOND] }] } },
      ],
    },
  },
};

/** It has no kubelet, so a pod that the real scheduler sends there never starts. */
async function addNode(box: Sandbox) {
  const room = { cpu: '64', memory: '256Gi', pods: '100' };
  await admin.request('POST', '/api/v1/nodes', {
    metadata: { name: SECOND, labels: { 'kubernetes.io/hostname': SECOND } },
    spec: { taints: [{ key: 'no-kubelet', effect: 'NoSchedule' }] },
    status: { capacity: room, allocatable: room },
  });
  box.defer(async () => {
    await admin.request('DELETE', `/api/v1/nodes/${SECOND}`);
    await box.kubectl(`delete pods --force --field-selector spec.nodeName=${SECOND}`);
  });
}

async function nodesOf(box: Sandbox) {
  const pods = await objects(box, 'pods');
  return Object.fromEntries(pods.map(({ metadata, spec }) => [metadata.labels.component, spec.nodeName]));
}

async function replacePods(box: Sandbox, ...components: string[]) {
  await box.kubectl(['delete', 'pods', '--wait=false', '-l', `component in (${components})`]);
}

test('dedicated pods and Jobs go to the node that has their disk', async () => {
  const box = await createSandbox();
  const volumeMounts = [{ name: 'data', path: '/data' }];
  const apart = { image: 'busybox', dedicatedPod: true, command: ['sh', '-c', 'trap exit TERM; sleep 3600 & wait'] };
  await box.writeApp({
    ...IDLE,
    container: { volumeMounts },
    components: [
      { name: 'sharing', container: { ...apart, volumeMounts } },
      { name: 'free', container: apart },
      { name: 'seed', container: { image: 'busybox', command: ['touch', '/data/seeded'], volumeMounts } },
      { name: 'data', volume: {} },
    ],
    commands: [{ id: 'fill', apply: { component: 'seed' } }],
    rest: { attributes: { 'pod-overrides': { spec: LURE } }, events: { postStop: ['fill'] } },
  });
  await box.ok('push');
  const first = (await nodesOf(box)).sample;
  await addNode(box);

  await box.ok('run fill');
  expect((await box.ok('exec -- ls /data')).stdout).toContain('seeded');

  const expected = { sample: first, 'sample-sharing': first, 'sample-free': SECOND };
  await replacePods(box, 'sample-sharing', 'sample-free');
  await expect.poll(() => nodesOf(box)).toEqual(expected);
  await replacePods(box, 'sample');
  await expect.poll(() => nodesOf(box)).toEqual(expected);
});

test('components go to the node that has an automounted disk', async () => {
  const box = await createSandbox();
  await create(box, 'persistentvolumeclaims', {
    metadata: { name: 'cache', labels: { 'devfile.io/auto-mount': 'true' } },
    spec: { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '1Mi' } } },
  });
  await box.writeApp(IDLE);
  await box.ok('push');
  await addNode(box);

  const other = box.component('other');
  await other.writeApp({ ...IDLE, rest: { attributes: { 'pod-overrides': { spec: LURE } } } });
  await other.ok('push');
  const nodes = await nodesOf(box);
  expect(nodes.other).toBe(nodes.sample);
});
