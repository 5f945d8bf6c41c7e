import { expect, test } from 'vitest';
import type { Sandbox } from '../../support/index.js';
import { configMap, deployment, documents, served, service } from '../deploy/fixtures.js';
import { standIn } from '../definitions.js';
import { startWatch } from '../loop/trees.js';
import { builds, claim, createShop, IMAGE, server, settings, SETTINGS, shop } from './manifest-fixtures.js';

const answers = (box: Sandbox, name: string, path = '/') =>
  expect.poll(() => served(box, name, path), { timeout: 60_000 });
const names = async (box: Sandbox, kinds: string) => (await box.kubectl(`get ${kinds} -o name`)).trim().split('\n');
const uidOf = async (box: Sandbox, object: string) => (await box.kubectlJson(`get ${object}`)).metadata.uid;
const nothingIsLeft = (box: Sandbox) => expect.poll(() => box.leftovers(), { timeout: 60_000 }).toEqual([]);

test('a folder: the app’s Service leads to the dev pod, and a deploy takes the objects over', async () => {
  const worker = deployment('worker', { image: IMAGE, ...SETTINGS });
  const box = await createShop({
    'k8s/shop.yaml': shop(),
    'k8s/worker.yaml': documents(worker),
    'k8s/config/settings.yaml': settings('hello'),
    'k8s/config/data.json': JSON.stringify(claim('data')),
  });
  expect((await box.ok('create --from k8s')).output).toContain('The dev pod takes the place of deployment/shop');
  const { watch } = await startWatch(box);
  await answers(box, 'shop').toBe('first hello');
  expect(await names(box, 'deployments')).toEqual(['deployment.apps/shop-app', 'deployment.apps/worker']);
  await box.kubectl('rollout status deployment/worker --timeout=60s');

  box.write({ 'server.js': server('second') });
  await answers(box, 'shop').toBe('second hello');
  box.write({ 'k8s/config/settings.yaml': settings('edited') });
  await answers(box, 'shop').toBe('second edited');

  box.write({ 'k8s/config/later.yaml': 'apiVersion: v1\nkind: ConfigMap\nmetadata: [\n' });
  await watch.waitFor(/k8s\/config\/later\.yaml:\d+:\d+/);
  box.write({ 'k8s/config/later.yaml': documents(configMap('later')) });
  await expect.poll(() => names(box, 'configmaps')).toContain('configmap/later');
  box.remove('k8s/config/later.yaml');
  await expect.poll(() => names(box, 'configmaps')).not.toContain('configmap/later');
  expect(builds(watch.output)).toBe(1);

  expect((await box.odo('deploy')).stderr).toContain('Stop that `odo watch`');
  await watch.stop();
  expect((await box.ok('diff')).stdout).not.toContain('update');
  const data = await uidOf(box, 'pvc/data');
  expect((await box.ok('deploy')).output).toContain('Deployment "shop" takes the place of the dev pod');
  expect(await names(box, 'deployments')).toEqual(['deployment.apps/shop', 'deployment.apps/worker']);
  await answers(box, 'shop').toBe('second edited');

  box.write({ 'server.js': server('third') });
  const beside = await box.ok('push');
  expect(beside.output).toContain("These are the deployment's, and are used as they are");
  expect(await served(box, 'shop', '/')).toBe('second edited');
  await box.ok('deploy delete');
  await box.ok('push');
  await answers(box, 'shop').toBe('third edited');
  expect(await uidOf(box, 'pvc/data')).toBe(data);

  await box.ok('delete --force');
  await nothingIsLeft(box);
});

test('a kustomization: a push moves it to the project, follows its base and its generator, and renders only after an edit', async () => {
  const overlay = (namespace: string) => `namespace: ${namespace}
namePrefix: dev-
resources: [../base]
configMapGenerator: [{ name: settings, envs: [settings.env] }]
`;
  const box = await createShop({
    'k8s/base/kustomization.yaml': 'resources: [shop.yaml]\n',
    'k8s/base/shop.yaml': shop(),
    'k8s/dev/kustomization.yaml': overlay('production'),
    'k8s/dev/settings.env': 'GREETING=hello\n',
  });
  const stages = 'FROM base AS dev\nCMD ["node", "--no-warnings", "server.js"]\nFROM base\n';
  box.write({ Dockerfile: box.read('Dockerfile').replace('\n', ' AS base\n') + stages });
  expect((await box.ok('create --from k8s/dev')).output).toContain('The manifests name the namespace "production"');
  const { watch } = await startWatch(box);
  await answers(box, 'dev-shop').toBe('first hello');
  box.write({ 'server.js': server('second') });
  await answers(box, 'dev-shop').toBe('second hello');

  box.write({ 'k8s/dev/settings.env': 'GREETING={{edited}}\n' });
  await answers(box, 'dev-shop').toBe('second {{edited}}');
  await expect
    .poll(async () => (await names(box, 'configmaps')).filter((name) => /settings/.test(name)))
    .toHaveLength(1);
  box.write({ 'k8s/base/shop.yaml': `${shop()}---\n${documents(service('other', { app: 'shop' }))}` });
  await answers(box, 'dev-other').toBe('second {{edited}}');
  expect(builds(watch.output)).toBe(1);
  await watch.stop();

  const withoutKustomize = { env: { KUSTOMIZE_CMD: 'absent' } };
  expect((await box.ok('push', withoutKustomize)).output).toContain('No changes');
  box.write({ 'k8s/dev/kustomization.yaml': overlay(box.namespace) });
  expect((await box.odo('push', withoutKustomize)).stderr).toContain('absent cannot be run');

  expect((await box.ok('deploy -o json')).json.images).toHaveLength(1);
  expect(await names(box, 'deployments')).toEqual(['deployment.apps/dev-shop']);
  await answers(box, 'dev-shop').toBe('second {{edited}}');
  await box.ok('deploy delete');
  await nothingIsLeft(box);
});

const hook = (name: string, events: string) => ({
  apiVersion: 'batch/v1',
  kind: 'Job',
  metadata: { name, annotations: { 'helm.sh/hook': events, 'helm.sh/hook-delete-policy': 'hook-succeeded' } },
  spec: {
    template: {
      spec: {
        restartPolicy: 'Never',
        containers: [
          { name: 'job', image: '{{ .Values.image.repository }}:{{ .Values.image.tag }}', command: ['true'] },
        ],
      },
    },
  },
});

const secret = (password: string) => `apiVersion: v1
kind: Secret
metadata: { name: login }
data:
  PASSWORD: ${password}
`;
const GENERATED = '{{ randAlphaNum 16 | b64enc }}';
const LOOKED_UP = `{{ dig "data" "PASSWORD" (randAlphaNum 16 | b64enc) (lookup "v1" "Secret" .Release.Namespace "login") }}`;

test('a chart: a push keeps a generated password, and the objects pass to the release and back with their data', async () => {
  const labels = { 'app.kubernetes.io/name': 'shop', 'app.kubernetes.io/instance': '{{ .Release.Name }}' };
  const container = {
    image: '{{ .Values.image.repository }}:{{ .Values.image.tag }}',
    envFrom: [...SETTINGS.envFrom, { secretRef: { name: 'login' } }],
  };
  const box = await createShop(
    {
      'chart/Chart.yaml': 'apiVersion: v2\nname: shop\nversion: 1.0.0\n',
      'chart/values.yaml': 'image: { repository: registry.invalid/team/shop, tag: v1 }\ngreeting: default\n',
      'chart/values-dev.yaml': 'greeting: hello\n',
      'chart/templates/shop.yaml': documents(
        deployment('shop', container, labels),
        service('shop', labels),
        claim('data'),
      ),
      'chart/templates/settings.yaml': settings('{{ .Values.greeting }}'),
      'chart/templates/login.yaml': secret(GENERATED),
      'chart/templates/hooks.yaml': documents(hook('migrate', 'pre-install,pre-upgrade'), hook('check', 'test')),
    },
    { admin: true },
  );
  const definition = standIn(`${box.namespace}.example.com/v1`, 'Thing');
  box.defer(() => box.kubectl(`delete crd ${definition.metadata.name} --ignore-not-found`));
  box.write({
    'chart/crds/thing.yaml': documents(definition),
    'chart/templates/thing.yaml': documents({
      apiVersion: `${definition.spec.group}/v1`,
      kind: 'Thing',
      metadata: { name: 'one' },
    }),
  });
  const releases = async () => (await box.spawn(['helm', 'list', '--short']).succeeded()).stdout.trim();
  await box.ok('create --from chart/values-dev.yaml');
  const { watch } = await startWatch(box);
  await answers(box, 'shop').toBe('first hello');
  const password = await served(box, 'shop', '/password');
  expect(password).toMatch(/^\w{16}$/);
  await box.kubectl('wait --for=condition=complete job/migrate --timeout=60s');
  expect([await names(box, 'jobs'), await releases()]).toEqual([['job.batch/migrate'], '']);

  box.write({ 'server.js': server('second') });
  await answers(box, 'shop').toBe('second hello');
  box.remove('.odo/env/rendered');
  box.write({ 'chart/values-dev.yaml': 'greeting: edited\n' });
  await answers(box, 'shop').toBe('second edited');
  expect(await served(box, 'shop', '/password')).toBe(password);
  expect(builds(watch.output)).toBe(1);
  await watch.stop();
  expect((await box.ok('push', { env: { HELM_CMD: 'absent' } })).output).toContain('No changes');

  const data = await uidOf(box, 'pvc/data');
  expect((await box.odo('deploy')).stderr).toContain('would give "PASSWORD" in Secret "login" a new random value');
  box.write({ 'chart/templates/login.yaml': secret(LOOKED_UP), 'chart/values-dev.yaml': 'greeting: released\n' });
  await box.ok('deploy');
  expect([await names(box, 'deployments'), await releases()]).toEqual([['deployment.apps/shop'], 'shop']);
  await answers(box, 'shop').toBe('second released');
  expect(await served(box, 'shop', '/password')).toBe(password);

  box.write({ 'server.js': server('third') });
  await box.ok('push --replace');
  await answers(box, 'shop').toBe('third released');
  await box.ok('deploy delete');
  expect(await releases()).toBe('');
  await box.ok('push');
  await answers(box, 'shop').toBe('third released');
  expect([await served(box, 'shop', '/password'), await uidOf(box, 'pvc/data')]).toEqual([password, data]);
  expect(await names(box, definition.metadata.name)).toHaveLength(1);

  await box.ok('delete --force');
  await nothingIsLeft(box);
  // As with Helm, the definition stays.
  expect(await box.kubectl(`get ${definition.metadata.name} -o name`)).toBe('');
});
