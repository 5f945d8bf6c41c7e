import { describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { candidatesAmong, shortlist } from '../../../src/convert/manifests/candidates.js';
import { containerWithPorts } from '../../../src/convert/manifests/convert.js';
import { skaffoldBuilds, tiltBuilds } from '../../../src/convert/manifests/declared-builds.js';
import { reviewManifests } from '../../../src/convert/manifests/review.js';
import { Findings } from '../../../src/devfile/findings.js';
import { parseManifest } from '../../../src/devfile/manifests.js';

const workload = (name: string, ...images: string[]) => ({
  apiVersion: 'apps/v1',
  kind: 'Deployment',
  metadata: { name },
  spec: {
    template: {
      metadata: { labels: { app: name } },
      spec: { containers: images.map((image, index) => ({ name: `c${index}`, image })) },
    },
  },
});
const service = (name: string, ports: object[] = []) => ({
  apiVersion: 'v1',
  kind: 'Service',
  metadata: { name },
  spec: { selector: { app: name }, ports },
});
const located = (...objects: object[]) => parseManifest(objects.map((each) => stringify(each)).join('---\n'), 'a.yaml');

describe('the workload that runs the project', () => {
  const two = [workload('a', 'acme/api'), workload('b', 'acme/ui:2')];
  const declared = (image: string, context = '.') => ({ image, context, origin: 'skaffold.yaml' });

  test.each([
    ['is not a database', [workload('db', 'bitnami/postgresql:16'), workload('a', 'acme/x')], {}, ['a/c0']],
    ['is none of only databases', [workload('a', 'redis'), workload('b', 'mcr.microsoft.com/mssql/server')], {}, []],
    ['may be a database of that name', [workload('a', 'acme/redis'), ...two], { names: ['redis'] }, ['a/c0']],
    ['has its name', two, { names: ['UI'] }, ['b/c0']],
    ['has its name as a part', [workload('c', 'acme/shop_web'), ...two], { names: ['shop'] }, ['c/c0']],
    ['is not found by part of a word', [workload('c', 'acme/workshop'), two[0]], { names: ['shop'] }, ['c/c0', 'a/c0']],
    ['is built from this folder', two, { names: ['api'], builds: [declared('x/ui'), declared('api', 'a')] }, ['b/c0']],
    ['is any of those that are built', two, { builds: [declared('ui', 'b'), declared('api', 'a')] }, ['a/c0', 'b/c0']],
    ['is the server, not its worker', [workload('jobs', 'x'), workload('web', 'x'), service('web')], {}, ['web/c0']],
    ['is not the proxy before it', [workload('proxy', 'nginx'), two[0]], {}, ['a/c0']],
    ['may be a stock server', [workload('site', 'nginx'), workload('db', 'mysql')], {}, ['site/c0']],
    ['is not in a sidecar', [workload('a', 'gcr.io/x/cloud-sql-proxy', 'nginx', 'acme/api')], {}, ['a/c2']],
    [
      'is no DaemonSet',
      [
        { ...two[0], kind: 'DaemonSet' },
        { ...two[1], kind: 'StatefulSet' },
      ],
      {},
      ['b/c0'],
    ],
  ])('%s', (_, objects, clues, expected) => {
    const { candidates } = shortlist(candidatesAmong(located(...objects)), { names: [], builds: [], ...clues });
    expect(candidates.map(({ workload, container }) => `${workload.metadata.name}/${container.name}`)).toEqual(
      expected,
    );
  });
});

test('a container that lists no ports has those that its Service leads to', () => {
  const ports = [{ port: 80, targetPort: 3000 }, { port: 9090 }, { port: 53, protocol: 'UDP' }];
  const [candidate] = candidatesAmong(located(workload('a', 'x'), service('a', ports), service('b', [{ port: 1 }])));
  expect(containerWithPorts(candidate).ports).toEqual([{ containerPort: 3000 }, { containerPort: 9090 }]);
});

test('skaffold.yaml gives the builds of all its documents, without arguments from the environment', () => {
  const text = `build:
  artifacts:
    - image: web
      context: ./src/web/
      docker: { dockerfile: prod.Dockerfile, target: final, buildArgs: { A: a, B: '{{.TOKEN}}', C: null } }
---
build: { artifacts: [{ image: api }] }
`;
  expect(skaffoldBuilds({ text, file: 'skaffold.yaml' })).toEqual([
    expect.objectContaining({
      context: 'src/web',
      dockerfile: 'src/web/prod.Dockerfile',
      target: 'final',
      args: { A: 'a' },
    }),
    expect.objectContaining({ image: 'api', context: '.', dockerfile: undefined }),
  ]);
});

test.each(['\n', '\r\n'])('a Tiltfile gives the builds that have literal arguments (%j)', (end) => {
  const text = `# docker_build('old', '.')
docker_build('api', '.')
docker_build(name, 'x', dockerfile='other')
docker_build_with_restart(
    ref="web",
    context="./web",
    live_update=[sync('a', 'b')],
    dockerfile='deploy/web.dockerfile',
)`.replaceAll('\n', end);
  expect(tiltBuilds({ text, file: 'Tiltfile' })).toMatchObject([
    { image: 'api', context: '.', dockerfile: undefined },
    { image: 'web', context: 'web', dockerfile: 'deploy/web.dockerfile' },
  ]);
});

test('what reaches beyond the project is named with its line', () => {
  const app = workload('a', 'x');
  Object.assign(app.metadata, { namespace: 'prod' });
  Object.assign(app.spec.template.spec.containers[0], { imagePullPolicy: 'Never' });
  const object = (kind: string, namespace?: string, more = {}) => ({
    apiVersion: 'v1',
    kind,
    metadata: { name: 'o', namespace },
    ...more,
  });
  const objects = located(
    app,
    object('ConfigMap', 'prod', { data: { DB: 'db.prod.svc.cluster.local' } }),
    object('Secret', 'other'),
    object('ClusterRole'),
    object('Ingress', 'prod', { spec: { rules: [{ host: 'shop.example' }] } }),
  );
  const findings = new Findings('a.yaml');
  reviewManifests(objects, candidatesAmong(objects)[0], true, findings);
  expect(findings.sorted().map(({ position, message }) => `${position.line} ${message}`)).toEqual([
    expect.stringMatching(/^5 The manifests name the namespace "prod"/),
    expect.stringMatching(/^6 .*imagePullPolicy: Never/),
    expect.stringMatching(/^17 ConfigMap "o" has an address in "prod"/),
    expect.stringMatching(/^29 .*Secret "o" in the namespace "other"/),
    expect.stringMatching(/^32 .*whole cluster.*ClusterRole "o"/),
    expect.stringMatching(/^41 .*the traffic of shop.example/),
  ]);
});
