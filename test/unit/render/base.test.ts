import { describe, expect, test } from 'vitest';
import { matchesLabels } from '../../../src/kube/object.js';
import { parseWorkloadRef } from '../../../src/kube/workload-ref.js';
import { WorkloadBase } from '../../../src/render/base/base.js';
import { needsHandOver } from '../../../src/render/base/exclusive.js';
import { splitOffWorkload } from '../../../src/render/base/own-workload.js';
import { hideInheritedValues } from '../../../src/render/base/record.js';
import { forDevelopment } from '../../../src/render/base/template.js';
import { component, envOf, failureOf, render, SHIELDED } from './component.js';

function workloadOf({
  kind = 'Deployment',
  name = 'orders',
  labels = { run: 'orders' },
  selected = labels,
  annotations,
  app,
  pod,
  spec,
} = {}) {
  const containers = [{ name: 'api', image: 'shop/orders:1', ...app }, ...(pod?.containers ?? [])];
  const template = { metadata: { labels, annotations }, spec: { ...pod, containers } };
  return {
    apiVersion: 'apps/v1',
    kind,
    metadata: { name },
    spec: { selector: { matchLabels: selected }, template, ...spec },
  };
}

/** @param place `own` for a workload of the component's manifests alone */
function renderOn(shape, { place = 'beside', parts = {}, claims = [], services = [], input } = {}) {
  const workload = workloadOf(shape);
  const made = component(parts);
  const original = place === 'own' ? undefined : { workload, claims, yields: place === 'replacing' };
  const ref = { apiVersion: 'apps/v1', kind: workload.kind, name: workload.metadata.name };
  const base = new WorkloadBase(made, { ref, source: made.devfile.components[0], workload, original, services });
  return render(parts, { base, ...input });
}

const service = (name, selector) => ({ apiVersion: 'v1', kind: 'Service', metadata: { name }, spec: { selector } });
const claimSpec = (mode) => ({
  accessModes: [mode],
  storageClassName: 'fast',
  resources: { requests: { storage: '5Gi' } },
});
const claim = (name, mode) => ({ metadata: { name }, spec: { ...claimSpec(mode), volumeName: 'pv-1' } });
const endpoints = [{ name: 'http', targetPort: 8080 }];
const probe = { httpGet: { port: 'web' } };
const sidecar = { name: 'proxy', image: 'envoy' };

test.each([
  ['deployment/orders', 'Deployment'],
  ['deploy/orders', 'Deployment'],
  ['Deployments.apps/orders', 'Deployment'],
  ['sts/orders', 'StatefulSet'],
  ['statefulset.v1.apps/orders', 'StatefulSet'],
  ['orders', undefined],
  ['daemonset/orders', undefined],
  ['deployment/../orders', undefined],
  ['deployment/', undefined],
])('%s names a %s', (text, kind) => {
  expect(parseWorkloadRef(text)).toEqual(kind && { apiVersion: 'apps/v1', kind, name: 'orders' });
});

describe('the pod', () => {
  test.each([
    { serviceAccountName: 'orders' },
    { imagePullSecrets: [{ name: 'pull' }] },
    { securityContext: { runAsUser: 7 } },
    { nodeSelector: { pool: 'a' }, tolerations: [{ key: 'a' }], priorityClassName: 'low' },
    { affinity: { nodeAffinity: { preferredDuringSchedulingIgnoredDuringExecution: [] } } },
    { initContainers: [{ name: 'migrate', image: 'flyway' }] },
  ])('keeps %j', (pod) => expect(renderOn({ pod }).pod).toMatchObject(pod));

  test.each([
    [
      'its variables, before the devfile’s',
      {
        env: [
          { name: 'A', value: '1' },
          { name: 'B', value: '$(A)' },
        ],
      },
      { env: [{ name: 'A', value: '2' }] },
      ({ env }) => env.slice(0, 2),
      [
        { name: 'A', value: '2' },
        { name: 'B', value: '$(A)' },
      ],
    ],
    [
      'envFrom',
      { envFrom: [{ secretRef: { name: 'db' } }] },
      {},
      ({ envFrom }) => envFrom,
      [{ secretRef: { name: 'db' } }],
    ],
    [
      'the supervisor for its command',
      { command: ['node'], args: ['a.js'] },
      {},
      ({ command, args }) => [command, args],
      [SHIELDED, undefined],
    ],
    [
      'the name of a port',
      { ports: [{ name: 'web', containerPort: 8080 }] },
      { endpoints },
      ({ ports }) => ports,
      [{ name: 'web', containerPort: 8080, protocol: 'TCP' }],
    ],
    [
      'no name twice',
      { ports: [{ name: 'http', containerPort: 80 }] },
      { endpoints },
      ({ ports }) => ports.map(({ name }) => name),
      ['http', undefined],
    ],
    [
      'its pull policy with its image',
      { imagePullPolicy: 'Never' },
      { image: 'shop/orders:1' },
      ({ imagePullPolicy }) => imagePullPolicy,
      'Never',
    ],
    [
      'odo’s with another',
      { imagePullPolicy: 'Never' },
      {},
      ({ image, imagePullPolicy }) => [image, imagePullPolicy],
      ['node', 'Always'],
    ],
    [
      'no request above the devfile’s limit',
      { resources: { requests: { memory: '2Gi', cpu: '1' } } },
      { memoryLimit: '1Gi' },
      ({ resources }) => resources,
      { limits: { memory: '1Gi' }, requests: { cpu: '1' } },
    ],
    [
      'a root that builds can write to',
      { securityContext: { readOnlyRootFilesystem: true, runAsUser: 7 } },
      {},
      ({ securityContext }) => securityContext,
      { runAsUser: 7 },
    ],
    [
      'its own limits by its new name',
      { env: [{ name: 'M', valueFrom: { resourceFieldRef: { containerName: 'api' } } }] },
      {},
      ({ env }) => env[0].valueFrom,
      { resourceFieldRef: { containerName: 'runtime' } },
    ],
  ])('gives the container %s', (_, app, container, read, expected) => {
    expect(read(renderOn({ app }, { parts: { container } }).runtime)).toEqual(expected);
  });

  test('keeps a 64-bit integer of its manifest', () => {
    const { spec } = workloadOf({ pod: { terminationGracePeriodSeconds: 2n ** 60n + 1n } }).spec.template;
    expect(forDevelopment(spec, spec.containers[0], 'runtime').terminationGracePeriodSeconds).toBe(2n ** 60n + 1n);
  });

  test('has nothing that would end it during a build, or keep it off the nodes', () => {
    const probes = { livenessProbe: probe, readinessProbe: probe, startupProbe: probe };
    const { pod } = renderOn({
      app: {
        name: 'runtime',
        ...probes,
        lifecycle: { postStart: probe },
        ports: [{ containerPort: 80, hostPort: 80 }],
      },
      pod: {
        containers: [{ ...sidecar, ...probes }],
        hostNetwork: true,
        readinessGates: [{ conditionType: 'balancer' }],
        affinity: { podAntiAffinity: {} },
        topologySpreadConstraints: [{ topologyKey: 'zone' }],
      },
    });
    expect(pod.containers[1]).toEqual(sidecar);
    expect(JSON.stringify(pod)).not.toMatch(/Probe|lifecycle|host(Port|Network)|readinessGates|AntiAffinity|topology/);
  });

  test('mounts the sources in place of a volume at their path, and keeps the others', () => {
    const volumeMounts = [
      { name: 'code', mountPath: '/projects/' },
      { name: 'settings', mountPath: '/etc/app' },
    ];
    const volumes = [
      { name: 'code', emptyDir: {} },
      { name: 'settings', configMap: { name: 'app' } },
    ];
    const { pod, runtime } = renderOn({ app: { volumeMounts }, pod: { volumes } });
    expect(runtime.volumeMounts.map(({ name }) => name)).toEqual(['odo-projects', 'settings', 'odo-shared-data']);
    expect(pod.volumes.map(({ name }) => name).sort()).toEqual(['odo-projects', 'odo-shared-data', 'settings']);
  });

  test('keeps its annotations, but is not replaced by a restart of the original', () => {
    const annotations = { 'vault.hashicorp.com/agent-inject': 'true' };
    const restarted = { ...annotations, 'kubectl.kubernetes.io/restartedAt': 'now' };
    expect(renderOn({ annotations }).template.metadata.annotations).toEqual(annotations);
    expect(renderOn({ annotations: restarted }).template).toEqual(renderOn({ annotations }).template);
  });

  test('takes the devfile’s overrides last', () => {
    const attributes = {
      'pod-overrides': { spec: { serviceAccountName: 'mine' } },
      'container-overrides': { securityContext: { readOnlyRootFilesystem: true } },
    };
    const { pod, runtime } = renderOn({ pod: { serviceAccountName: 'orders' } }, { parts: { attributes } });
    expect([pod.serviceAccountName, runtime.securityContext]).toEqual(['mine', { readOnlyRootFilesystem: true }]);
  });

  test.each([
    ['own', 'node'],
    ['beside', 'shop/orders:1'],
  ])('%s: an init container of the application’s image runs %s', (place, image) => {
    const parts = { components: [{ name: 'image', image: { imageName: 'node' } }] };
    const pod = { initContainers: [{ name: 'migrate', image: 'shop/orders:1' }] };
    expect(renderOn({ pod }, { place, parts }).pod.initContainers[0].image).toBe(image);
  });

  test('prints none of the values that it copied', () => {
    const app = { name: 'runtime', env: [{ name: 'URL', value: 'hush-1' }], args: ['--password', 'hush-2'] };
    const pod = { containers: [{ ...sidecar, args: ['--token=hush-3'] }] };
    const {
      deployments: [deployment],
      runtime,
    } = renderOn({ app, pod });
    expect(envOf(runtime)).toMatchObject({ URL: 'hush-1', ODO_SECRET_ARG_1: 'hush-2' });
    expect(JSON.stringify(hideInheritedValues(deployment))).not.toContain('hush');
  });
});

describe('which container', () => {
  const developed = (shape, container) =>
    renderOn(shape, { parts: { container } }).pod.containers.map(({ name }) => name);
  test.each([
    ['the one of its name', { pod: { containers: [{ ...sidecar, name: 'runtime' }] } }, {}, ['runtime', 'api']],
    [
      'the default one',
      { pod: { containers: [sidecar] }, annotations: { 'kubectl.kubernetes.io/default-container': 'proxy' } },
      {},
      ['runtime', 'api'],
    ],
    ['the one of its image', { pod: { containers: [sidecar] } }, { image: 'mine/orders:dev' }, ['runtime', 'proxy']],
  ])('%s', (_, shape, container, names) => expect(developed(shape, container)).toEqual(names));

  test('none of these is an error', () => {
    expect(failureOf(() => developed({ pod: { containers: [sidecar] } }))).toEqual({
      message: 'Deployment "orders" has several containers, and none is named "runtime".',
      at: 'components.runtime.attributes.dev.odo.workload',
    });
  });
});

describe('traffic', () => {
  const SELECTORS = [
    [{ run: 'orders' }],
    [{ app: 'app' }],
    [{ component: 'web' }],
    [{ component: 'api', app: 'shop' }],
    [{ 'app.kubernetes.io/instance': 'web', 'app.kubernetes.io/name': 'chart' }],
    [{ 'app.kubernetes.io/instance': 'release', 'app.kubernetes.io/managed-by': 'Helm' }],
    [{ 'app.kubernetes.io/instance': 'web', 'odo.dev/mode': 'Deploy' }],
  ];

  test.each(SELECTORS)('a Service that selects %j leads to the dev pod only in the workload’s place', (selector) => {
    const shape = { labels: { ...selector, id: 'x' }, selected: { id: 'x' } };
    for (const place of ['beside', 'replacing', 'own']) {
      const rendered = renderOn(shape, {
        place,
        services: [service('orders', selector)],
        parts: { container: { endpoints } },
      });
      const { labels } = rendered.template.metadata;
      expect(matchesLabels(labels, selector)).toBe(place !== 'beside');
      for (const ours of [rendered.network[0].spec.selector, rendered.deployments[0].spec.selector.matchLabels]) {
        expect([matchesLabels(labels, ours), matchesLabels(shape.labels, ours)]).toEqual([true, false]);
      }
    }
  });

  test.each(SELECTORS)('the workload’s own selector %j misses a pod beside it', (selected) => {
    const { labels } = renderOn({ labels: { ...selected, 'azure.workload.identity/use': 'true' }, selected }).template
      .metadata;
    expect([matchesLabels(labels, selected), labels['azure.workload.identity/use']]).toEqual([false, 'true']);
  });

  test.each([
    ['orders', 'orders', 'web-app'],
    ['web-app', 'orders', 'web-app-dev'],
    ['orders', 'web-app', 'web-app-dev'],
  ])('beside the workload %s and the Service %s, its objects are named %s', (name, other, ours) => {
    const { deployments, network } = renderOn(
      { name },
      { services: [service(other, {})], parts: { container: { endpoints } } },
    );
    expect([deployments[0].metadata.name, network[0].metadata.name]).toEqual([ours, ours]);
  });

  test.each([
    ['replacing', 9000],
    ['beside', undefined],
    ['own', undefined],
  ])('%s: it is ready once the port %s is open', (place, port) => {
    const app = { readinessProbe: probe, ports: [{ containerPort: 8080 }, { name: 'web', containerPort: 9000 }] };
    expect(renderOn({ app }, { place }).runtime.readinessProbe?.tcpSocket.port).toBe(port);
  });
});

describe('claims', () => {
  const volumeMounts = ['solo', 'shared', 'data'].map((name) => ({ name, mountPath: `/${name}` }));
  const shape = {
    kind: 'StatefulSet',
    app: { volumeMounts },
    pod: { volumes: ['solo', 'shared'].map((name) => ({ name, persistentVolumeClaim: { claimName: name } })) },
    spec: {
      serviceName: 'members',
      volumeClaimTemplates: [{ metadata: { name: 'data' }, spec: claimSpec('ReadWriteOnce') }],
    },
  };
  const claims = [claim('solo', 'ReadWriteOnce'), claim('shared', 'ReadWriteMany')];

  test.each([
    ['beside', ['shared', 'workload-data-web-app', 'workload-solo-web-app'], undefined],
    ['replacing', ['data-orders-0', 'shared', 'solo'], 'orders-0.members'],
    ['own', ['shared', 'solo', 'workload-data-web-app'], 'orders-0.members'],
  ])('%s: it mounts %j', (place, mounted, address) => {
    const { pod, claims: made } = renderOn(shape, { place, claims });
    expect(pod.volumes.flatMap((volume) => volume.persistentVolumeClaim?.claimName ?? []).sort()).toEqual(mounted);
    expect(pod.hostname && `${pod.hostname}.${pod.subdomain}`).toBe(address);
    for (const { spec } of made) expect(spec).toEqual(claimSpec('ReadWriteOnce'));
  });

  test.each([
    ['beside', '/shared'],
    ['replacing', '/solo /shared /data'],
    ['own', undefined],
  ])('%s: a sync stays out of %s', (place, paths) => {
    expect(envOf(renderOn(shape, { place, claims }).runtime).ODO_FOREIGN_MOUNTS).toBe(paths);
  });

  test.each([
    ['replacing', undefined],
    ['own', 1000],
  ])('%s: odo gives the files the group %s', (place, fsGroup) => {
    const input = { security: { level: 'restricted', assignsUser: false } };
    expect(renderOn(shape, { place, claims, input }).pod.securityContext.fsGroup).toBe(fsGroup);
  });

  test.each([
    [{}, [], false],
    [{}, [claims[1]], false],
    [{}, [claims[0]], true],
    [{ kind: 'StatefulSet' }, [], true],
    [{ app: { ports: [{ hostPort: 80 }] } }, [], true],
    [{ pod: { affinity: { podAntiAffinity: { requiredDuringSchedulingIgnoredDuringExecution: [{}] } } } }, [], true],
  ])('%j must stop first', (parts, held, expected) => expect(needsHandOver(workloadOf(parts), held)).toBe(expected));
});

test('of the manifests, only the workload and what governs its replicas are not applied', () => {
  const object = (kind, name, spec) => ({
    apiVersion: kind === 'PodDisruptionBudget' ? 'policy/v1' : 'x/v1',
    kind,
    metadata: { name },
    spec,
  });
  const workload = workloadOf();
  const staying = [
    workloadOf({ name: 'db' }),
    workloadOf({ kind: 'StatefulSet' }),
    service('orders', { run: 'orders' }),
    object('HorizontalPodAutoscaler', 'db', { scaleTargetRef: { kind: 'Deployment', name: 'db' } }),
    object('PodDisruptionBudget', 'db', { selector: { matchLabels: { run: 'db' } } }),
  ];
  const going = [
    object('HorizontalPodAutoscaler', 'a', { scaleTargetRef: { kind: 'Deployment', name: 'orders' } }),
    object('ScaledObject', 'b', { scaleTargetRef: { name: 'orders' } }),
    object('PodDisruptionBudget', 'c', { selector: { matchLabels: { run: 'orders' } } }),
  ];
  expect(splitOffWorkload(parseWorkloadRef('deploy/orders'), [workload, ...staying, ...going])).toEqual({
    workload,
    others: staying,
  });
});
