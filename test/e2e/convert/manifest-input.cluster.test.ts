import { mkdirSync, symlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { createSandbox } from '../../support/index.js';
import { configMap, deployment, documents, service } from '../deploy/fixtures.js';
import { IMAGE, shop } from './manifest-fixtures.js';

const DOCKERFILE = 'FROM node:22\nWORKDIR /app\nCOPY . .\nCMD ["node", "server.js"]\n';
const CHART = { 'chart/Chart.yaml': 'apiVersion: v2\nname: shop\nversion: 1.0.0\n' };

async function projectWith(files: Record<string, string>) {
  const box = await createSandbox();
  box.write({ Dockerfile: DOCKERFILE, 'server.js': '', ...files });
  return box;
}

test('bad input gets a clear error, and nothing is written', async () => {
  const box = await projectWith({
    'broken/a.yaml': shop(),
    'broken/b.yaml': 'kind: Service\n  name: [\n',
    'databases.yaml': documents(deployment('db', { image: 'postgres:16' })),
    'unfilled.yaml': documents(deployment('shop', { image: '${IMAGE}' })),
    'named.yaml': documents(deployment('Shop', { image: IMAGE })),
    'port.yaml': shop({ ports: [{ containerPort: '80' }] }),
    'settings.yaml': documents(configMap('settings')),
    'clash.yaml': documents(deployment('shop', { image: IMAGE }), service('shop-app')),
    'overlays/dev/kustomization.yaml': 'resources: [app.yaml]\n',
    'overlays/dev/app.yaml': 'kind: Deployment\nmetadata: {name: a\nspec: 1\n',
    'overlays/inflated/kustomization.yaml': 'helmCharts: [{ name: shop }]\n',
    ...CHART,
    'chart/templates/shop.yaml': 'kind: Deployment\nname: {{ .Values.absent.name }}\n',
    'needs/Chart.yaml': `${CHART['chart/Chart.yaml']}dependencies: [{ name: db, version: 1.0.0 }]\n`,
  });
  const cases = {
    broken: /broken\/b\.yaml:\d:\d/,
    'databases.yaml': /No workload seems to run this project[^]*--workload/,
    'unfilled.yaml': /unfilled\.yaml:\d+:\d+.*is not an image name/,
    'named.yaml': /named\.yaml:4:9.*a name that Kubernetes refuses/,
    'port.yaml': /port\.yaml:\d+:\d+.*needs a number/,
    'settings.yaml': /has no Deployment or StatefulSet/,
    'clash.yaml': /Service "shop-app" has the name that the dev pod[^]*odo create shop-dev/,
    overlays: /one of its charts or kustomizations: overlays\/dev, overlays\/inflated/,
    'overlays/dev': /overlays\/dev\/app\.yaml:\d:\d/,
    'overlays/inflated': /does not let kustomize run Helm/,
    chart: /chart\/templates\/shop\.yaml:2:\d+.*Helm cannot render/,
    needs: /helm dependency build/,
  };
  for (const [source, message] of Object.entries(cases)) {
    const { code, stderr } = await box.odo(`create --from ${source}`);
    expect.soft([source, code, stderr]).toEqual([source, 1, expect.stringMatching(message)]);
  }
  const missing = await box.odo('create --from overlays/dev', { env: { PATH: box.path('nothing') } });
  expect(missing.stderr).toContain('neither kustomize nor kubectl is installed');
  expect([box.exists('devfile.yaml'), box.exists('.odo')]).toEqual([false, false]);
});

test('among several workloads, odo asks or takes --workload, and builds as skaffold.yaml says', async () => {
  const command = { command: ['node'], args: ['server.js', '--db=$(DB)'], env: [{ name: 'DB', value: 'db' }] };
  const box = await projectWith({
    'app.yaml': documents(
      deployment('api', { image: 'acme/api:1', ...command }),
      deployment('ui', { image: 'acme/ui' }),
    ),
    'skaffold.yaml': 'build: { artifacts: [{ image: api, context: backend }, { image: ui, context: frontend }] }\n',
    ...Object.fromEntries(['backend', 'frontend'].map((folder) => [`${folder}/Dockerfile`, DOCKERFILE])),
    'backend/server.js': '',
    'frontend/server.js': '',
  });
  expect((await box.odo('create --from app.yaml')).stderr).toContain('deployment/api, deployment/ui');
  expect((await box.odo('create --from app.yaml --workload deployment/apj')).stderr).toContain('Did you mean');
  await box.ok('create --from app.yaml --workload deploy/api');
  expect(parse(box.read('devfile.yaml'))).toMatchObject({
    attributes: { 'dev.odo.sources': 'backend' },
    components: [
      { name: 'main', attributes: { 'dev.odo.workload': 'deployment/api' } },
      { image: { imageName: 'api', dockerfile: { uri: 'backend/Dockerfile', buildContext: 'backend' } } },
      { kubernetes: { uri: 'app.yaml' } },
    ],
    commands: [{ exec: { component: 'main', commandLine: 'exec node server.js "--db=${DB}"' } }, { id: 'deploy' }],
  });

  box.remove('devfile.yaml');
  box.remove('.odo');
  const asking = box.terminal('create --from app.yaml');
  await asking.waitFor('Which workload');
  asking.write('\x1b[B\r');
  await asking.succeeded();
  expect(box.read('devfile.yaml')).toContain('dev.odo.workload: deployment/ui');
});

test('kustomize and Helm read nothing outside the repository without consent, and run no program', async () => {
  const box = await projectWith({
    '../outside/kustomization.yaml': 'secretGenerator: [{ name: leaked, files: [key] }]\n',
    '../outside/key': 'private',
    'k8s/kustomization.yaml': 'resources: [shop.yaml]\n',
    'k8s/shop.yaml': shop(),
    'k8s/function.yaml': `apiVersion: example.invalid/v1
kind: Function
metadata: { name: f, annotations: { config.kubernetes.io/function: 'exec: { path: ./function.sh }' } }
`,
    ...CHART,
    'chart/templates/shop.yaml': shop(),
  });
  box.write({ 'k8s/function.sh': `#!/bin/sh\ntouch ${box.path('ran')}\n` }, 0o755);
  mkdirSync(box.path('chart/files'));
  symlinkSync(box.path('../outside/key'), box.path('chart/files/key'));
  expect((await box.odo('create --from chart')).stderr).toMatch(/asks to read .*outside\/key/);

  await box.ok('create --from k8s');
  const render = (text: string, flags = '') => {
    box.write({ 'k8s/kustomization.yaml': text });
    return box.odo(`push --dry-run ${flags}`);
  };
  expect((await render('generators: [function.yaml]\n')).stderr).toContain('does not let kustomize run plug-ins');
  expect(box.exists('ran')).toBe(false);
  const commit = 'git init -q . && git add . && git -c user.name=a -c user.email=a@example.invalid commit -qm a';
  await box.spawn(['sh', '-c', commit], { cwd: '../outside' }).succeeded();
  expect((await render(`resources: ['file://${box.path('../outside')}']\n`)).stderr).toContain('by its relative path');

  const withBase = 'resources: [shop.yaml, ../../outside]\n';
  expect((await render(withBase)).stderr).toMatch(/asks to read .*outside, which is not among/);
  expect((await render(withBase, '--trust')).stdout).toContain('name: leaked');
});
