import { describe, expect, test } from 'vitest';
import { addressesOf } from '../../../../src/render/deploy/addresses.js';
import { appPort, renderDerived } from '../../../../src/render/deploy/derived.js';
import { isolateFromDev } from '../../../../src/render/deploy/isolation.js';
import { rolloutStatusOf, revisionLabels } from '../../../../src/render/deploy/readiness.js';

const identity = { name: 'shop', app: 'app' };
const object = (apiVersion, kind, rest) => ({ apiVersion, kind, metadata: { name: 'x', namespace: 'n' }, ...rest });

describe('isolation from the dev component', () => {
  function isolated(labels, selector = labels) {
    const template = { metadata: { labels }, spec: { containers: [] } };
    const all = [
      object('apps/v1', 'Deployment', { spec: { selector: { matchLabels: labels }, template } }),
      object('v1', 'Service', { spec: { selector } }),
    ];
    const [deployment, service] = all.map((each) => isolateFromDev(each, all, identity).spec);
    return {
      pod: deployment.template.metadata.labels,
      own: deployment.selector.matchLabels,
      service: service.selector,
    };
  }

  test.each([
    [{ app: 'web' }, { app: 'web' }],
    [{ component: 'shop' }, { component: 'shop-deploy' }],
    [{ app: 'app' }, { app: 'app', 'odo.dev/mode': 'Deploy' }],
    [{ 'app.kubernetes.io/instance': 'shop' }, { 'app.kubernetes.io/instance': 'shop', 'odo.dev/mode': 'Deploy' }],
  ])('the selector %j becomes %j', (labels, expected) => {
    const { pod, own, service } = isolated(labels);
    expect([own, service]).toEqual([expected, expected]);
    expect(pod).toMatchObject({ ...expected, 'odo.dev/mode': 'Deploy' });
  });

  test('a Service that is meant for other pods keeps its selector', () => {
    expect(isolated({ app: 'web' }, { component: 'shop' }).service).toEqual({ component: 'shop' });
  });
});

describe('the derived manifest', () => {
  const endpoints = [
    { name: 'debug', targetPort: 5858 },
    { name: 'metrics', targetPort: 9000, exposure: 'internal' },
    { name: 'http', targetPort: 3000 },
  ];
  const devfile = {
    components: [
      { name: 'tools', container: { image: 'tools' } },
      { name: 'db', container: { image: 'db', mountSources: false, volumeMounts: [{ name: 'data' }] } },
      { name: 'runtime', container: { image: 'dev', args: ['sleep', 'infinity'], memoryLimit: '1Gi', endpoints } },
    ],
    commands: [{ id: 'run', exec: { component: 'runtime', group: { kind: 'run' } } }],
  };
  const component = { ...identity, devfile, settings: {} };

  test("runs the image in the run container's place, with the service beside it", () => {
    const [deployment, service, route, ...rest] = renderDerived({ component, image: 'built', servesRoutes: true });
    const { containers, volumes } = deployment.spec.template.spec;
    expect(containers.map(({ name, image, args }) => [name, image, args])).toEqual([
      ['runtime', 'built', undefined],
      ['db', 'db', undefined],
    ]);
    expect(containers[0]).toMatchObject({
      readinessProbe: { tcpSocket: { port: 3000 } },
      resources: { limits: { memory: '1Gi' } },
    });
    expect(volumes).toEqual([{ name: 'data', emptyDir: {} }]);
    expect(service.spec.ports.map(({ port }) => port)).toEqual([9000, 3000]);
    expect(route.spec).toMatchObject({ to: { name: 'shop-app-deploy' }, port: { targetPort: 3000 } });
    expect(rest).toEqual([]);
  });

  test('has valid, distinct names for the longest component name', () => {
    const long = { ...component, name: `9${'a'.repeat(62)}` };
    const names = renderDerived({ component: long, image: 'built', servesRoutes: true }).map(
      ({ metadata }) => metadata.name,
    );
    expect(names.every((name) => name.length <= 63)).toBe(true);
    expect(names[1]).toMatch(/^[a-z]/);
  });

  test("PORT is that of the user's URL", () => {
    expect(appPort({ ...component, settings: { Url: [{ Name: 'old', Port: 8081 }] } })).toBe(8081);
  });
});

describe('rollouts', () => {
  const workload = (kind, status, spec = {}) =>
    object('apps/v1', kind, { spec: { replicas: 2, ...spec }, status: { observedGeneration: 1, ...status } });

  test.each([
    ['Deployment', { replicas: 2, updatedReplicas: 2, availableReplicas: 2 }, true],
    ['Deployment', { replicas: 2, updatedReplicas: 2, availableReplicas: 2, observedGeneration: 0 }, false],
    ['Deployment', { replicas: 3, updatedReplicas: 2, availableReplicas: 2 }, false],
    ['Deployment', { replicas: 3, updatedReplicas: 2, availableReplicas: 3 }, false],
    ['StatefulSet', { replicas: 2, updatedReplicas: 1, availableReplicas: 2 }, false],
    ['DaemonSet', { desiredNumberScheduled: 2, updatedNumberScheduled: 2, numberAvailable: 1 }, false],
    ['DaemonSet', { desiredNumberScheduled: 2, updatedNumberScheduled: 2, numberAvailable: 2 }, true],
  ])('%s with %j is ready: %s', (kind, status, ready) => {
    expect(rolloutStatusOf(workload(kind, status)).ready).toBe(ready);
  });

  test("an old revision's pods do not count against a StatefulSet", () => {
    expect(revisionLabels(workload('StatefulSet', { updateRevision: 'old', observedGeneration: 0 }))).toBeUndefined();
    expect(revisionLabels(workload('StatefulSet', { updateRevision: 'new' }))).toEqual({
      'controller-revision-hash': 'new',
    });
  });
});

test('addresses outside the cluster take the place of those inside', () => {
  const service = object('v1', 'Service', { spec: { ports: [{ port: 80 }, { port: 53, protocol: 'UDP' }] } });
  const rules = [{ host: 'a.apps.test', http: { paths: [{ path: '/shop' }] } }, { host: 'b.test' }];
  const ingress = object('networking.k8s.io/v1', 'Ingress', { spec: { tls: [{ hosts: ['*.apps.test'] }], rules } });
  const balanced = { ...service, status: { loadBalancer: { ingress: [{ hostname: 'lb.test' }] } } };
  const urls = (...objects) => addressesOf(objects).map(({ url }) => url);
  expect(urls(service)).toEqual(['http://x.n.svc:80']);
  expect(urls(service, ingress)).toEqual(['https://a.apps.test/shop', 'http://b.test']);
  expect(urls(balanced)).toEqual(['http://lb.test:80']);
});
