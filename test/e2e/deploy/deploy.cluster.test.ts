import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import {
  configMap,
  createSite,
  deploying,
  deployment,
  dockerfile,
  documents,
  imageComponent,
  MANIFEST,
  PORT,
  served,
  service,
} from './fixtures.js';

async function podsBehind(box, name) {
  const { items } = await box.kubectlJson(`get endpointslices -l kubernetes.io/service-name=${name}`);
  const endpoints = items.flatMap((slice) => slice.endpoints ?? []).filter(({ conditions }) => conditions.ready);
  return endpoints.map(({ targetRef }) => targetRef.name);
}

test('with no manifest: runs beside the dev component with its links, serves an edit, and goes alone', async () => {
  const box = await createSite({ level: 'restricted' });
  await box.writeApp({ port: PORT, container: { env: [{ name: 'GREETING', value: 'from $(SERVICE_BACKEND_IP)' }] } });
  await box.kubectl('apply -f -', {
    ...service('backend'),
    metadata: { name: 'backend', annotations: { 'service.binding/backend_ip': 'path={.spec.clusterIP}' } },
  });
  const backend = (await box.kubectlJson('get service backend')).spec.clusterIP;
  await box.ok('link Service/backend');
  await box.ok('url create http --host apps.test --ingress --secure');
  await box.ok('push');
  const before = await box.leftovers();
  const pid = await box.get('/pid');

  // The namespace refuses root, so odo has to pick a user.
  box.write({ Dockerfile: dockerfile(box, 'USER root'), '.dockerignore': 'secret*\n', secret: 'x' });
  const tag = `${box.repository}/web:1`;
  const first = (await box.ok(`deploy --tag ${tag} -o json`)).json;
  expect(first).toMatchObject({
    kind: 'Deploy',
    images: [{ image: tag, builder: 'podman', pushed: true, digest: expect.stringMatching(/^sha256:/) }],
    urls: [{ url: 'https://http-deploy.apps.test', kind: 'Ingress', internal: false }],
  });
  await expect.poll(() => served(box, 'sample-app-deploy')).toBe('first');
  expect(await served(box, 'sample-app-deploy', '/tmp/greeting')).toBe(`from ${backend}\n`);
  await expect(served(box, 'sample-app-deploy', '/www/secret')).rejects.toThrow('404');
  await expect(served(box, 'sample-app-deploy', '/www/.odo/env/env.yaml')).rejects.toThrow('404');
  expect(box.read('.odo/env/manifest.yaml')).toContain(`${tag}@${first.images[0].digest}`);
  expect(box.read('.odo/env/manifest.yaml')).not.toContain(Buffer.from(backend).toString('base64'));

  box.write({ Dockerfile: dockerfile(box), page: 'second' });
  const second = await box.ok(`deploy --tag ${tag}`);
  expect(second.stdout).toBe('https://http-deploy.apps.test\n');
  expect(second.stderr).toMatch(/Deployed sample to .*\nYour Devfile has been successfully deployed\n$/);
  await expect.poll(() => served(box, 'sample-app-deploy')).toBe('second');
  expect(await podsBehind(box, 'sample-app')).toEqual([expect.not.stringContaining('deploy')]);

  const clone = box.component('clone');
  cpSync(box.dir, clone.dir, { recursive: true, filter: (path) => !path.endsWith('.odo') });
  expect((await clone.ok('deploy delete --wait')).stdout).toContain('Deployment "sample-app-deploy"');
  expect(await box.leftovers()).toEqual(before);
  expect(await box.get('/pid')).toBe(pid);
  expect((await box.ok('deploy delete')).stdout).toContain('Nothing of sample is deployed');
  expect(box.exists('.odo/env/manifest.yaml')).toBe(false);
});

test('devfile 2.0: a manifest that names and labels its objects after the component', async () => {
  const box = await createSite();
  const labels = { component: '{{.COMPONENT_NAME}}' };
  const manifest = documents(
    deployment('{{.COMPONENT_NAME}}', { image: '{{.CONTAINER_IMAGE}}', ports: [{ containerPort: 1 }] }, labels),
    service('{{.COMPONENT_NAME}}', labels),
  );
  box.write({
    'outer/Dockerfile': dockerfile(box),
    Dockerfile: 'not this one',
    'outer/deploy.yaml': manifest.replaceAll('"', '').replace('containerPort: 1', 'containerPort: {{.PORT}}'),
  });
  const metadata = {
    name: 'sample',
    'alpha.build-dockerfile': 'outer/Dockerfile',
    'alpha.deployment-manifest': 'outer/deploy.yaml',
  };
  await box.writeApp({ port: PORT, rest: { schemaVersion: '2.0.0', metadata } });
  await box.ok('push');
  const before = await box.leftovers();

  const deploy = `deploy --tag ${box.repository}/web`;
  const { stdout } = await box.ok(deploy);
  expect(stdout).toBe(`http://sample.${box.namespace}.svc:${PORT} (inside the cluster)\n`);
  await expect.poll(() => served(box, 'sample')).toBe('first');
  box.write({ page: 'second' });
  await box.ok(deploy);
  await expect.poll(() => served(box, 'sample')).toBe('second');
  await expect.poll(() => podsBehind(box, 'sample')).toEqual([expect.not.stringContaining('sample-app-')]);
  expect(await podsBehind(box, 'sample-app')).toEqual([expect.stringContaining('sample-app-')]);

  await box.ok('push');
  expect(await served(box, 'sample')).toBe('second');
  await box.ok('delete --deploy --force --wait');
  expect(await box.leftovers()).toEqual(before);
  expect(await box.get('/')).toBe('hello');
});

test('devfile 2.2: selectors, attributes, a Job, pruning, a failing pod and --force', async () => {
  const box = await createSite();
  await box.ok(`preference set ImageRegistry ${box.repository}`);
  const greeting = 'a: "b" # $HOME';
  const manifest = { ...MANIFEST, attributes: { GREETING: '{{greeting}}' } };
  const migrate = { id: 'migrate', exec: { component: 'runtime', commandLine: 'echo "migrated $((6 * 7))"' } };
  const app = deploying([imageComponent('web:latest'), manifest], [migrate]);
  await box.writeApp({ ...app, rest: { variables: { greeting: 'unset' } } });
  const claim = {
    apiVersion: 'v1',
    kind: 'PersistentVolumeClaim',
    metadata: { name: 'data' },
    spec: { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '1Mi' } } },
  };
  const web = (more = {}, labels = undefined) => [
    deployment(
      'web',
      { image: 'quay.io/other/web:0', env: [{ name: 'GREETING', value: '{{.GREETING}}' }], ...more },
      labels,
    ),
    service('web'),
  ];
  box.write({ 'deploy.yaml': documents(...web(), configMap('old', { alert: '{{ .Value }} on {{instance}}' }), claim) });

  const first = await box.ok(['deploy', '--var', `greeting=${greeting}`]);
  expect(first.output).toContain(`${box.repository}/sample-web:latest`);
  expect(first.output).toContain('migrated 42');
  await expect.poll(() => served(box, 'web', '/tmp/greeting')).toBe(`${greeting}\n`);
  expect((await box.kubectlJson('get configmap old')).data.alert).toBe('{{ .Value }} on {{instance}}');
  expect((await box.kubectlJson('get jobs')).items).toEqual([]);

  await box.writeApp({
    ...deploying([imageComponent('web:latest'), manifest]),
    rest: { variables: { greeting: 'hi' } },
  });
  box.write({ page: 'second', 'deploy.yaml': documents(...web()) });
  const second = await box.ok('deploy -o json');
  expect(second.json.pruned).toMatchObject([{ kind: 'ConfigMap', name: 'old' }]);
  expect(second.stderr).toContain('PersistentVolumeClaim "data" is no longer deployed');
  await expect.poll(() => served(box, 'web')).toBe('second');

  box.write({ 'deploy.yaml': documents(...web({ command: ['sh', '-c', 'echo no database; exit 3'] })) });
  const crashed = await box.odo('deploy');
  expect(crashed.code).toBe(1);
  expect(crashed.stderr).toMatch(/Deployment "web" failed: .*exit status 3[^]*no database/);
  box.write({ 'deploy.yaml': documents(...web({ command: ['sh', '-c', 'exit 0'] })) });
  expect((await box.odo('deploy')).stderr).toMatch(/exit status 0[^]*the Dockerfile's `CMD`/);
  expect(await served(box, 'web')).toBe('second');

  box.write({ 'deploy.yaml': documents(...web({}, { app: 'web', tier: 'front' })) });
  expect((await box.odo('deploy')).stderr).toMatch(/deploy\.yaml:\d+:\d+[^]*--force/);
  await box.ok('deploy --force');
  await expect.poll(() => served(box, 'web')).toBe('second');
  expect(await box.leftovers()).toContain('persistentvolumeclaim/data');

  await box.ok('deploy delete --wait');
  expect(await box.leftovers()).toEqual([]);
});

test('a new component deploys as it was created', async () => {
  const box = await createSite({ level: 'restricted' });
  const fresh = box.component('fresh');
  await fresh.ok('create nodejs fresh --starter');
  const refused = await fresh.odo('deploy');
  expect(refused.code).toBe(1);
  expect(refused.stderr).toContain('odo preference set ImageRegistry');

  await fresh.ok(`preference set ImageRegistry ${box.repository}`);
  const env = { ODO_IMAGE_BUILD_ARGS: `--layers=false;--label;test=${box.namespace}` };
  const { urls } = (await fresh.ok('deploy -o json', { env })).json;
  expect(urls).toMatchObject([{ name: 'fresh-app-deploy', internal: true }]);
  await expect.poll(() => served(box, 'fresh-app-deploy', '/', 3000)).toMatch(/hello/i);
});
