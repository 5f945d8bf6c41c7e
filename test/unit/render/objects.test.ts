import { describe, expect, test } from 'vitest';
import { isDnsLabel } from '../../../src/base/names.js';
import { render } from './component.js';

const http = { name: 'http', targetPort: 8080 };
const names = (objects) => objects.map(({ kind, metadata }) => `${kind}/${metadata.name}`);
const selects = (selector, labels) => Object.entries(selector).every(([key, value]) => labels[key] === value);

describe('the Deployment and the Service', () => {
  test("carry odo's names, labels and annotations", () => {
    const annotation = { deployment: { a: '1' }, service: { b: '2' } };
    const endpoints = [http, { name: 'debug', targetPort: 5858, exposure: 'none' }];
    const { deployments, network } = render({
      container: { endpoints, annotation },
      devfile: { metadata: { language: 'C#' } },
    });
    expect(deployments[0].metadata).toMatchObject({
      name: 'web-app',
      labels: {
        app: 'app',
        component: 'web',
        'app.kubernetes.io/instance': 'web',
        'app.kubernetes.io/part-of': 'app',
        'app.kubernetes.io/managed-by': 'odo',
        'app.openshift.io/runtime': 'csharp',
        'odo.dev/mode': 'Dev',
      },
      annotations: { 'odo.dev/project-type': 'C#', a: '1' },
    });
    expect(names(network)).toEqual(['Service/web-app']);
    expect(network[0].metadata.annotations).toMatchObject({
      b: '2',
      'service.binding/backend_ip': 'path={.spec.clusterIP}',
    });
    expect(network[0].spec.ports).toEqual([{ name: 'http', port: 8080, targetPort: 8080, protocol: 'TCP' }]);
  });

  test('make no Service without ports, and one more for a discoverable endpoint', () => {
    expect(render().network).toEqual([]);
    const endpoints = [{ name: 'mysql', targetPort: 3306, attributes: { discoverable: 'true' } }];
    expect(names(render({ container: { endpoints } }).network)).toEqual(['Service/web-app', 'Service/mysql']);
  });

  test('select no pod of another application, nor a dedicated one', () => {
    const db = {
      name: 'db',
      container: { image: 'db', dedicatedPod: true, endpoints: [{ name: 'sql', targetPort: 5432 }] },
    };
    const parts = { container: { endpoints: [http] }, components: [db] };
    const [ours, theirs] = [render(parts), render({ ...parts, app: 'other' })];
    const pods = [...ours.deployments, ...theirs.deployments].map(({ spec }) => spec.template.metadata.labels);
    expect(names(ours.network)).toEqual(['Service/web-app', 'Service/web-app-db']);
    expect(ours.network.map(({ spec }) => pods.map((labels) => selects(spec.selector, labels)))).toEqual([
      [true, false, false, false],
      [false, true, false, false],
    ]);
    expect(ours.deployments[1].spec.template.spec.volumes).toEqual([{ name: 'odo-shared-data', emptyDir: {} }]);
  });

  test('keep the names and the selector that they have', () => {
    const metadata = (name, labels = {}) => ({ name, labels: { component: 'web', ...labels } });
    const selector = { matchLabels: { component: 'web', old: 'yes' } };
    const existing = [
      { apiVersion: 'apps/v1', kind: 'Deployment', metadata: metadata('web'), spec: { selector } },
      { apiVersion: 'v1', kind: 'Service', metadata: metadata('web') },
      {
        apiVersion: 'v1',
        kind: 'PersistentVolumeClaim',
        metadata: metadata('data-web-xkcd', { 'storage-name': 'data' }),
      },
    ];
    const container = { endpoints: [http], volumeMounts: [{ name: 'data' }] };
    const { claims, deployments, network, template } = render(
      { container, components: [{ name: 'data', volume: {} }] },
      { existing },
    );
    expect(names([...claims, ...deployments, ...network])).toEqual([
      'PersistentVolumeClaim/data-web-xkcd',
      'Deployment/web',
      'Service/web',
    ]);
    expect(deployments[0].spec.selector).toEqual(selector);
    expect(selects(selector.matchLabels, template.metadata.labels)).toBe(true);
  });

  test('have valid, distinct names however long the parts', () => {
    const long = (letter) => `1${'x'.repeat(61)}${letter}`;
    const container = {
      endpoints: [{ name: long('e'), targetPort: 80, secure: true }],
      volumeMounts: [{ name: long('a') }, { name: long('b') }],
    };
    const components = [long('a'), long('b')].map((name) => ({ name, volume: {} }));
    const settings = { Url: [{ Name: long('e'), Host: 'example.test', Kind: 'ingress' }] };
    const { claims, deployments, network, pod } = render({
      name: long('c'),
      app: long('d'),
      container,
      components,
      settings,
    });
    const all = [...claims, ...deployments, ...network].map(({ metadata }) => metadata.name);
    all.push(...pod.volumes.map(({ name }) => name));
    expect(all.filter((name) => !isDnsLabel(name))).toEqual([]);
    expect(new Set(all).size).toBe(all.length);
    expect(network[0].metadata.name).toMatch(/^[a-z]/);
  });
});

describe('URLs', () => {
  const front = { name: 'front', targetPort: 9090 };
  const urls = (endpoints, Url, input = {}) =>
    render({ container: { endpoints }, settings: { Url } }, input).network.slice(1);
  const ingress = { Name: 'front', Host: 'example.test', Kind: 'ingress' };

  test('an Ingress has the name that odo 2 gave it', () => {
    const [object] = urls([{ ...front, annotation: { a: '1' } }], [{ ...ingress, IngressClass: 'nginx' }]);
    expect(object.metadata).toMatchObject({ name: 'front-1c2b04a9', annotations: { a: '1' } });
    const backend = { service: { name: 'web-app', port: { number: 9090 } } };
    expect(object.spec).toEqual({
      ingressClassName: 'nginx',
      rules: [{ host: 'front.example.test', http: { paths: [{ path: '/', pathType: 'Prefix', backend }] } }],
    });
  });

  test.each([
    [
      'a secure endpoint',
      [{ ...front, secure: true }],
      [ingress],
      {},
      ['Secret/front-1c2b04a9-tls', 'Ingress/front-1c2b04a9'],
    ],
    [
      'a certificate of its own',
      [{ ...front, protocol: 'wss' }],
      [{ ...ingress, TLSSecret: 'own' }],
      {},
      ['Ingress/front-1c2b04a9'],
    ],
    ['no host and no Routes', [front], [], {}, []],
    ['no host', [front], [], { servesRoutes: true }, ['Route/front-1c2b04a9']],
    ['an internal endpoint', [{ ...front, exposure: 'internal' }], [ingress], { servesRoutes: true }, []],
    ['a debugger', [{ ...front, name: 'debug' }], [], { servesRoutes: true }, []],
    ['a database', [{ ...front, protocol: 'tcp' }], [], { servesRoutes: true }, []],
    ['a shared endpoint', [http], [{ ...ingress, Port: 8080 }], { servesRoutes: true }, ['Ingress/front-1c2b04a9']],
    ['no cluster', [front], [ingress], { onCluster: false }, []],
  ])('with %s', (_, endpoints, entries, input, expected) => {
    expect(names(urls(endpoints, entries, input))).toEqual(expected);
  });

  test('a secure Route ends TLS at the edge', () => {
    const [route] = urls([{ ...front, secure: true, path: 'api?x=1' }], [], { servesRoutes: true });
    expect(route.spec).toEqual({
      to: { kind: 'Service', name: 'web-app' },
      port: { targetPort: 9090 },
      path: '/api',
      tls: { termination: 'edge', insecureEdgeTerminationPolicy: 'Redirect' },
    });
  });
});
