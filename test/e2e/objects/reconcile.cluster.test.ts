import { X509Certificate } from 'node:crypto';
import { cpSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { admin, useSandbox } from '../../support/index.js';
import { configMap, create, IDLE, manifest, names, objects, resourcePath, states, withData } from './support.js';

// Each test builds on the one before.
const box = useSandbox();
const policy = {
  apiVersion: 'networking.k8s.io/v1',
  kind: 'NetworkPolicy',
  metadata: { name: 'open' },
  spec: { podSelector: {}, ingress: [{}] },
};
const extras = manifest('extras', [
  configMap('settings', { a: '1' }),
  { apiVersion: 'v1', kind: 'List', items: [policy] },
]);
const podUid = async () => (await objects(box, 'pods')).find(({ metadata }) => metadata.labels.component).metadata.uid;
const inPod = async (script: string) => (await box.ok(['exec', '--', 'sh', '-c', script])).stdout.trim();

function writeDevfile({ manifests = [extras], volume = {}, env = [], rest = {} } = {}) {
  const { container, components } = withData(volume);
  const endpoints = [{ name: 'http', targetPort: 8080, secure: true }];
  return box.writeApp({
    ...IDLE,
    container: { ...container, endpoints, env },
    components: [...components, ...manifests],
    ...rest,
  });
}

beforeAll(async () => {
  await writeDevfile();
  await box.ok('url create --host example.test --ingress-class nginx');
});

test('diff names what the first push then makes', async () => {
  const diff = (await box.ok('diff -o json')).json;
  expect(diff.objects.map(({ action, kind }) => `${action} ${kind}`)).toEqual(
    ['PersistentVolumeClaim', 'ConfigMap', 'NetworkPolicy', 'Deployment', 'Service', 'Secret', 'Ingress'].map(
      (kind) => `create ${kind}`,
    ),
  );
  expect(diff.files.added).toContain('server.js');
  expect(await box.leftovers()).toEqual([]);

  box.write({ '.git/config': '[remote "origin"]\n\turl = https://me:hunter2@git.example.test/shop.git\n' });
  await box.ok('push');
  const [{ metadata }] = await objects(box, 'deployments');
  expect(metadata.annotations['app.openshift.io/vcs-uri']).toBe('https://git.example.test/shop.git');
  expect((await box.ok('diff')).stdout).toBe('A push would change nothing.\n');
  const [ingress] = await objects(box, 'ingresses');
  const [secret] = await objects(box, 'secrets');
  expect(ingress.spec).toMatchObject({ ingressClassName: 'nginx', tls: [{ secretName: secret.metadata.name }] });
  expect(
    new X509Certificate(Buffer.from(secret.data['tls.crt'], 'base64')).checkHost(
      `http-sample-${box.namespace}.example.test`,
    ),
  ).toBeDefined();
  expect((await objects(box, 'persistentvolumeclaims'))[0].metadata.ownerReferences).toBeUndefined();
  await inPod('echo kept >/data/note');
});

test('a push with nothing new writes nothing', async () => {
  const { stderr, stdout } = await box.ok('push -v 4');
  expect(stderr).toMatch(/GET \S+\/deployments 200/);
  expect(stderr).not.toMatch(/POST|PATCH|DELETE|GET \/api\/v1\/namespaces\/[^/ ]+ /);
  expect(stdout).not.toMatch(/Applying|Waiting/);
});

test('a push repairs what someone deleted or scaled, and the data is there', async () => {
  const [certificate] = await objects(box, 'secrets');
  await box.kubectl('scale deployment sample-app --replicas 0');
  await box.kubectl('delete service/sample-app networkpolicy/open');
  await box.ok('push');
  expect([await names(box, 'services'), await names(box, 'networkpolicies')]).toEqual([['sample-app'], ['open']]);
  expect((await objects(box, 'secrets'))[0].data).toEqual(certificate.data);
  expect(await inPod('cat /data/note')).toBe('kept');
});

test('a size that the cluster cannot give is a warning', async () => {
  await writeDevfile({ volume: { size: '500Mi' } });
  expect((await box.ok('push')).stderr).toContain('The volume "data" stays at 1Gi, not 500Mi');
  await writeDevfile();
});

test("objects that are someone else's, or deployed, are neither changed nor pruned", async () => {
  const labels = {
    'app.kubernetes.io/instance': 'sample',
    'app.kubernetes.io/part-of': 'app',
    'app.kubernetes.io/managed-by': 'odo',
    'odo.dev/mode': 'Deploy',
  };
  await create(box, 'configmaps', configMap('theirs', { by: 'them' }));
  await create(box, 'configmaps', configMap('deployed', { by: 'them' }, { labels }));
  const clashing = manifest('clashing', [configMap('theirs', { by: 'us' }), configMap('deployed', { by: 'us' })]);
  await writeDevfile({ manifests: [extras, clashing] });
  expect((await box.ok('push')).stderr).toMatch(/"theirs" is left as it is[^]*"deployed" is left as it is/);
  await writeDevfile();
  await box.ok('push');
  const untouched = (await objects(box, 'configmaps')).filter(({ data }) => data.by === 'them');
  expect(untouched).toHaveLength(2);
});

test('what an apply command brings stays while the devfile names it', async () => {
  const rest = { commands: [{ id: 'seed', apply: { component: 'seeds' } }] };
  await writeDevfile({ manifests: [extras, manifest('seeds', [configMap('seeds')])], rest });
  await box.ok('push');
  expect(await names(box, 'configmaps')).not.toContain('seeds');
  await box.ok('run seed');
  expect((await box.ok('push')).stdout).not.toContain('Applying');
  expect(await names(box, 'configmaps')).toContain('seeds');
});

test('a push prunes objects of any kind, unless another folder made them, and leaves the pod', async () => {
  const pod = await podUid();
  const clone = box.component('clone');
  await writeDevfile({ manifests: [] });
  clone.write({ 'devfile.yaml': box.read('devfile.yaml') });
  expect((await clone.ok('push')).stderr).toMatch(/NetworkPolicy "\S+" is not in this folder's files, but is kept/);
  expect(await names(box, 'networkpolicies')).toHaveLength(1);
  expect(await names(box, 'configmaps')).toContain('seeds');
  await box.ok('push');
  expect(await names(box, 'networkpolicies')).toEqual([]);
  expect(await names(box, 'configmaps')).toEqual(['deployed', 'theirs']);
  expect(await podUid()).toBe(pod);
});

test('variables and files come from Secrets, ConfigMaps and .env files', async () => {
  const labels = { 'devfile.io/auto-mount': 'true' };
  await create(box, 'configmaps', configMap('motd', { today: 'mounted\n' }, { labels }));
  await create(box, 'secrets', { metadata: { name: 'keys' }, stringData: { KEY: 'from-secret' } });
  await writeDevfile({ manifests: [], env: [{ name: 'LIB', value: '$(PROJECTS_ROOT)/lib' }] });
  const attributes = 'attributes: {dev.odo.env-from: [{secretRef: {name: keys}}], dev.odo.env-files: [.env]}';
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('- name: runtime', `$&\n    ${attributes}`) });
  expect((await box.odo('push')).stderr).toMatch(
    /devfile\.yaml:\d+:\d+[^]*does not exist|does not exist[^]*devfile\.yaml:\d+:\d+/,
  );

  box.write({ '.env': '# mine\r\nWORD="from $(file)"\r\n' });
  const { stdout } = await box.ok('diff');
  expect(stdout).toMatch(/update Deployment\/sample-app\n[^]*\+ +- name: LIB/);
  expect(stdout).not.toMatch(/from \$\(file\)|ZnJvbSAk/);
  await box.ok('push');
  expect(await inPod('echo "$KEY, $WORD, $LIB, $(cat /etc/config/motd/today /data/note)"')).toBe(
    'from-secret, from $(file), /projects/lib, mounted\nkept',
  );
  await admin.request('DELETE', `${resourcePath(box, 'configmaps')}/motd`);
});

test('a copy of the folder in another application is a second component', async () => {
  const copy = box.component('copy');
  cpSync(box.dir, copy.dir, { recursive: true });
  copy.write({ '.odo/env/env.yaml': box.read('.odo/env/env.yaml').replace('AppName: app', 'AppName: other') });
  await copy.ok('push');
  expect(await names(box, 'deployments')).toEqual(['sample-app', 'sample-other']);
  expect((await copy.ok('exec -- ls /data')).stdout).not.toContain('note');
  expect(await inPod('cat /data/note')).toBe('kept');

  await box.ok('app delete other -f -w');
  expect(await names(box, 'persistentvolumeclaims')).toEqual(['data-sample-app']);
  expect(await states(box, 'storage')).toEqual(['data Pushed']);
});

test('delete by name, from anywhere, takes one mode or both', async () => {
  const elsewhere = box.component('empty');
  await elsewhere.ok('delete sample --all-apps -f -w');
  await expect.poll(() => box.leftovers()).toEqual(['secret/keys', 'configmap/deployed', 'configmap/theirs']);
  await elsewhere.ok(`delete component --name sample --namespace ${box.namespace} -f -w`);
  expect(await names(box, 'configmaps')).toEqual(['theirs']);
});
