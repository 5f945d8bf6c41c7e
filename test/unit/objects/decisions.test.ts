import { expect, test } from 'vitest';
import { runningPods } from '../../../src/apply/apply.js';
import { devLeftovers } from '../../../src/apply/plan.js';
import { ObjectSet } from '../../../src/kube/object-set.js';
import { imagesRefusedForTheirUser } from '../../../src/objects/numeric-users.js';
import { deletionOrder } from '../../../src/objects/remove.js';

const API_VERSIONS = { Deployment: 'apps/v1', CustomResourceDefinition: 'apiextensions.k8s.io/v1', App: 'odo.test/v1' };
const object = (kind, name, metadata = {}) => ({
  apiVersion: API_VERSIONS[kind] ?? 'v1',
  kind,
  metadata: { name, namespace: 'home', ...metadata },
});

test('objects are deleted before what they need, and the inventory late', () => {
  const objects = [
    object('CustomResourceDefinition', 'definition'),
    object('PersistentVolumeClaim', 'claim'),
    object('Deployment', 'main', { annotations: { 'odo.dev/objects': '[]' } }),
    object('ServiceAccount', 'account'),
    object('Secret', 'secret'),
    object('Deployment', 'operator'),
    object('App', 'custom'),
  ];
  const names = deletionOrder(objects).map((group) => group.map(({ metadata }) => metadata.name).join(' '));
  expect(names).toEqual(['custom', 'operator', 'account secret', 'main', 'claim', 'definition']);
});

const pushed = { annotations: { 'odo.dev/applied-hash': '1' } };
const storage = (name) => ({ labels: { 'app.kubernetes.io/storage-name': name } });

test.each([
  ['a dropped manifest', 'stale', object('ConfigMap', 'old', pushed)],
  ['a wanted manifest', 'none', object('ConfigMap', 'wanted', pushed)],
  ['an object that is being deleted', 'none', object('ConfigMap', 'old', { ...pushed, deletionTimestamp: 'now' })],
  ['an object of another odo command', 'none', object('Secret', 'build')],
  ["a controller's copy", 'none', object('Secret', 'copy', { ...pushed, ownerReferences: [{ kind: 'App' }] })],
  [
    'what odo 2 tied to the Deployment',
    'stale',
    object('Service', 'old', { ownerReferences: [{ kind: 'Deployment' }] }),
  ],
  ['a data claim', 'kept', object('PersistentVolumeClaim', 'data', storage('data'))],
  ['the claim of the sources', 'stale', object('PersistentVolumeClaim', 'sources', storage('odo-projects'))],
  ['a definition', 'kept', object('CustomResourceDefinition', 'apps', pushed)],
])('pruning %s: %s', (_, outcome, live) => {
  const leftovers = devLeftovers(new ObjectSet('home', [live]), new ObjectSet('home', [object('ConfigMap', 'wanted')]));
  expect(leftovers).toEqual({ stale: [], kept: [], ...(outcome !== 'none' && { [outcome]: [live] }) });
});

const REFUSED = {
  reason: 'CreateContainerConfigError',
  message: 'container has runAsNonRoot and image will run as root',
};

test.each([
  ['a root image', REFUSED, {}, {}, ['image']],
  ['a missing Secret', { ...REFUSED, message: 'secret "s" not found' }, {}, {}, []],
  ['a user that the container sets', REFUSED, { securityContext: { runAsUser: 0 } }, {}, []],
  ['a user that the pod sets', REFUSED, {}, { securityContext: { runAsUser: 0 } }, []],
])('a numeric user for %s', (_, waiting, container, pod, images) => {
  const spec = {
    initContainers: [{ name: 'init', image: 'image', ...container }],
    containers: [{ name: 'main', image: 'other' }],
    ...pod,
  };
  const status = { initContainerStatuses: [{ name: 'init', state: { waiting } }] };
  expect(imagesRefusedForTheirUser({ spec }, [{ status }])).toEqual(images);
});

test.each([
  ['the current template', 'new', [true, true], true],
  ['an older template', 'old', [true], false],
  ['a stopped container', 'new', [true, false], false],
  ['no container yet', 'new', [], false],
])('a pod with %s', (_, hash, containers, runs) => {
  const labels = (template) => ({ component: 'web', 'odo.dev/pod-template': template });
  const pod = { labels: labels(hash), containers: containers.map((running) => ({ running })) };
  const deployment = { spec: { template: { metadata: { labels: labels('new') } } } };
  expect(runningPods([deployment], [pod])).toEqual(runs ? [pod] : undefined);
});
