// No operator runs: the tests write what one would.
import { beforeAll, describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { createSandbox, useSandbox } from '../../support/index.js';
import { startSession } from '../api/clients.js';
import { standIn } from '../definitions.js';
import { releaseCli, RELEASES } from '../releases/releases.js';
import { lostFields, shapeOf } from '../releases/shape.js';
import { CSV_DEFINITION, ETCD, OPERATORS, REGISTRY_DEFINITION, REGISTRY_OPERATOR } from './operator-fixtures.js';
import { answer, install, listOf, secret } from './stand-ins.js';

const box = useSandbox({ name: 'shop' });
let elsewhere;

const refusal = async (project, command) => {
  const { code, stderr } = await project.odo(command);
  expect(code).toBe(1);
  return stderr;
};
const setStatus = (resource, status) =>
  box.kubectl(['patch', resource, '--type=merge', '-p', JSON.stringify({ status })]);

beforeAll(async () => {
  elsewhere = box.component('no-component');
  await box.writeApp();
  await install(box, [
    REGISTRY_DEFINITION,
    standIn('etcd.database.coreos.com/v1beta2', 'EtcdCluster'),
    standIn('cache.example.com/v1alpha1', 'Memcached', {
      annotations: {
        'service.binding/size': 'path={.spec.size}',
        'service.binding/token': 'path={.metadata.name}-auth,objectType=Secret,sourceKey=token',
      },
    }),
  ]);
});

describe('without OLM', () => {
  test('plain CRDs are the catalog, and their schema types the parameters', async () => {
    await expect
      .poll(async () => (await elsewhere.odo('catalog describe service DevfileRegistry')).stdout)
      .toMatch(/ tls\.enabled \(boolean\)\n +Whether the registry is served/);
    expect((await elsewhere.ok('catalog search service devfileregistry')).stdout).toMatch(
      /registry\.devfile\.io .*DevfileRegistry/,
    );

    const create = 'service create registry.devfile.io/DevfileRegistry stacks';
    expect(await refusal(elsewhere, `${create} -p tls.enabled=maybe`)).toContain('"tls.enabled" must be true or false');
    expect(await refusal(elsewhere, `${create} -p tls.enable=true`)).toContain('Did you mean `enabled`?');
    await elsewhere.ok(
      `${create} -p tls.enabled=false -p storage.registryVolumeSize=2 -p k8s.ingressDomain=example.test`,
    );
    expect((await box.kubectlJson('get devfileregistry stacks')).spec).toEqual({
      tls: { enabled: false },
      storage: { registryVolumeSize: '2' },
      k8s: { ingressDomain: 'example.test' },
    });
    expect(await refusal(elsewhere, create)).toContain('exists already');
  });
});

describe('with OLM', () => {
  beforeAll(async () => {
    await install(box, [CSV_DEFINITION]);
    await box.kubectl('create -f -', listOf(OPERATORS));
  });

  test.each(RELEASES)('the catalog has every JSON field that release %s printed for operators', async (commit) => {
    const cli = await releaseCli(commit);
    const described = [ETCD, `${ETCD}/EtcdCluster`, `${ETCD}/EtcdCluster --example`];
    for (const line of ['search service etcd', ...described.map((name) => `describe service ${name}`)]) {
      const words = `catalog ${line} -o json`.split(' ');
      const [then, now] = await Promise.all([box.spawn([process.execPath, cli, ...words]).succeeded(), box.ok(words)]);
      expect(lostFields(shapeOf(then.json), shapeOf(now.json)), line).toEqual([]);
    }
  });

  test('the catalog lists, searches and describes operators', async () => {
    expect((await box.ok('catalog list services')).stdout).toMatch(`${ETCD}  `);
    const found = (await box.ok('catalog search service EtcdBackup -o json')).json;
    expect(found.operators.items.map(({ metadata }) => metadata.name)).toEqual([ETCD]);
    expect(found.operatorKinds).toEqual([{ name: ETCD, kinds: ['EtcdCluster', 'EtcdBackup', 'EtcdRestore'] }]);
    expect((await box.ok(`catalog describe service ${ETCD} -o json`)).json).toMatchObject({
      kind: 'ServiceList',
      spec: { displayName: 'etcd', crds: [{ kind: 'EtcdCluster' }, { kind: 'EtcdBackup' }, { kind: 'EtcdRestore' }] },
    });
    const { schema } = (await box.ok(`catalog describe service ${ETCD}/EtcdCluster -o json`)).json.spec;
    expect(schema.properties.size.type).toBe('integer');
    const example = await box.ok(`catalog describe service ${REGISTRY_OPERATOR}/DevfileRegistry --example -o json`);
    expect(example.json).toMatchObject({
      kind: 'OperatorExample',
      spec: { metadata: { name: 'sample-devfileregistry' } },
    });
  });

  test("the manual's forms: --dry-run, an edited file, and two services of one kind", async () => {
    const forms = [`${ETCD}/EtcdCluster`, `${ETCD} EtcdCluster`, `${ETCD} --crd EtcdCluster`, ETCD];
    const outputs = await Promise.all(forms.map((form) => elsewhere.ok(`service create ${form} --dry-run`)));
    const [manifest, ...others] = outputs.map(({ stdout }) => parse(stdout));
    expect(manifest).toMatchObject({ kind: 'EtcdCluster', spec: { size: 3, version: '3.2.13' } });
    expect(others).toEqual([manifest, manifest, manifest]);
    expect(await refusal(elsewhere, `service create ${ETCD}`)).toContain('has several kinds');

    elsewhere.write({ 'etcd.yaml': stringify({ ...manifest, metadata: { name: 'small' } }) });
    await elsewhere.ok('service create --from-file etcd.yaml -p size=1');
    await elsewhere.ok(`service create ${ETCD} EtcdCluster`);
    const { items } = await box.kubectlJson('get etcdclusters');
    expect(items.map(({ metadata, spec }) => [metadata.name, spec.size])).toEqual([
      ['etcdcluster', 3],
      ['small', 1],
    ]);
    await elsewhere.ok('service delete EtcdCluster/etcdcluster -f');
    expect(await box.kubectl('get etcdclusters -o name')).not.toContain('/etcdcluster\n');
  });

  test('what the cluster refuses is not saved', async () => {
    const before = box.read('devfile.yaml');
    box.write({
      'bad.yaml':
        'apiVersion: registry.devfile.io/v1alpha1\nkind: DevfileRegistry\nmetadata: {name: bad}\nspec: {headless: 3}',
    });
    expect(await refusal(box, 'service create --from-file bad.yaml')).toContain('headless');
    expect(box.read('devfile.yaml')).toBe(before);
  });

  test('--wait follows the status, and a password stays out of the devfile and of output', async () => {
    const creating = box.start(
      'service create memcached-operator cache -p size=2 -p auth.password=hunter2 --inlined --wait',
    );
    await creating.waitFor('Creating service');
    await expect
      .poll(() => setStatus('memcached/cache', { conditions: [{ type: 'Ready', status: 'True' }] }))
      .toContain('patched');
    await creating.succeeded();
    expect((await box.kubectlJson('get memcached cache')).spec).toEqual({ size: 2, auth: { password: 'hunter2' } });

    const listed = await box.ok('service list -o json');
    expect(
      listed.json.items.map(({ metadata, inDevfile, status }) => [metadata.name, inDevfile, status.status]),
    ).toEqual([
      ['DevfileRegistry/stacks', false, 'Pending'],
      ['EtcdCluster/small', false, 'Pending'],
      ['Memcached/cache', true, 'Ready'],
    ]);
    const described = await box.ok('service describe Memcached/cache');
    expect(box.read('devfile.yaml') + listed.output + described.output).not.toContain('hunter2');
  });

  test('links take status.binding, annotations, owned objects and plain Secrets', async () => {
    const { apiVersion, kind, metadata } = await box.kubectlJson('get devfileregistry stacks');
    const ownerReferences = [{ apiVersion, kind, name: metadata.name, uid: metadata.uid }];
    const secrets = [
      secret('small-client', { user: 'root' }),
      secret('stacks-keys', { key: 'k1' }, { ownerReferences }),
      secret('mail', { SMTP_HOST: 'smtp.test' }),
    ];
    await box.kubectl('apply -f -', listOf(secrets));
    await setStatus('etcdcluster/small', { binding: { name: 'small-client' } });

    await box.ok(['link', 'EtcdCluster/small', '--map', 'MEMBERS={{ .small.spec.size }} of {{ .user | upper }}']);
    await box.ok('link Memcached/cache --bind-as-files --name cache-files');
    await box.ok('link mail');
    await box.ok(
      'add binding --service stacks.DevfileRegistry.registry.devfile.io --name stacks --bind-as-files=false',
    );

    const pushing = box.start('push');
    await pushing.waitFor('Waiting for the connection details of Memcached/cache');
    await box.kubectl('apply -f -', secret('cache-auth', { token: 't0k3n' }));
    await pushing.succeeded();
    await expect.poll(() => box.get('/env/ETCDCLUSTER_USER')).toBe('root');
    const script =
      'cd "$SERVICE_BINDING_ROOT/cache-files" && echo "$MEMBERS,$SMTP_HOST,$DEVFILEREGISTRY_KEY,$(cat size),$(cat token)"';
    expect((await box.ok(['exec', '--', 'sh', '-c', script])).stdout).toBe('1 of ROOT,smtp.test,k1,2,t0k3n\n');
    expect((await box.ok('push')).stdout).toContain('No changes');
  });

  test("a watch's overview follows what the operators report, and has the URLs", async () => {
    await box.ok(`url create front --port ${box.port} --host example.test`);
    const { program, rest } = await startSession(box, 'watch');
    const overview = async () => (await rest('GET', '/overview')).body.components[0];
    const cache = async () => (await overview()).services.find(({ name }) => name === 'cache');
    await expect.poll(cache).toEqual({ name: 'cache', type: 'Memcached', condition: 'ok', status: 'Ready' });
    await setStatus('memcached/cache', { conditions: [{ type: 'Ready', status: 'False', reason: 'UpgradeFailed' }] });
    await expect.poll(cache).toMatchObject({ condition: 'broken', status: 'UpgradeFailed' });

    const { services, endpoints } = await overview();
    expect(services.map(({ name }) => name).sort()).toEqual(['cache', 'mail', 'small', 'stacks']);
    expect(endpoints).toMatchObject([{ kind: 'forward' }, { kind: 'url', url: 'http://front.example.test' }]);
    await program.stop();
  });

  test('a push makes a saved service again', async () => {
    await box.kubectl('delete memcached cache');
    await box.ok('push');
    expect((await box.kubectlJson('get memcached cache')).spec).toEqual({ size: 2, auth: { password: 'hunter2' } });
  });

  test("odo 3's list services, and add binding without a devfile", async () => {
    const { bindableServices } = (await elsewhere.ok('list services -o json')).json;
    const service = 'small/EtcdCluster.etcd.database.coreos.com/v1beta2';
    expect(bindableServices).toContainEqual({
      name: 'small',
      namespace: box.namespace,
      kind: 'EtcdCluster',
      apiVersion: 'etcd.database.coreos.com/v1beta2',
      service,
    });
    expect(await refusal(elsewhere, 'list services -A')).toContain('no permission to list');

    const { stdout } = await elsewhere.ok(`add binding --name b --service ${service} --workload web/Deployment.apps`);
    expect(parse(stdout).spec).toMatchObject({
      application: { group: 'apps', version: 'v1', kind: 'Deployment', name: 'web' },
      services: [{ group: 'etcd.database.coreos.com', version: 'v1beta2', kind: 'EtcdCluster', name: 'small' }],
      bindAsFiles: true,
    });
  });

  test('add binding asks, and remove binding undoes it', async () => {
    const before = box.read('devfile.yaml');
    await answer(box.terminal('add binding'), [
      ['Which service do you want to bind?', '\x1b[B'],
      ['be called?', ''],
      ['get the values?', ''],
      ['be named?', ''],
    ]);
    expect((await box.ok('describe binding --name shop-small')).stdout).toMatch(
      /small \(EtcdCluster\.etcd.*\nBind as files: true/,
    );
    await box.ok('remove binding --name shop-small');
    expect(box.read('devfile.yaml')).toBe(before);
  });

  test('a service of another namespace is listed with -A, and can be bound', async () => {
    const other = await createSandbox({ admin: true });
    await other.writeApp();
    const { bindableServices } = (await other.ok('list services -A -o json')).json;
    expect(bindableServices).toContainEqual(expect.objectContaining({ name: 'small', namespace: box.namespace }));
    await other.ok(`add binding --name etcd --service small --service-namespace ${box.namespace}`);
    await other.ok('push');
    expect((await other.ok('exec -- cat /bindings/etcd/user')).stdout).toBe('root');
  });

  test("app delete removes the application's services, and no one else's", async () => {
    await box.kubectl('apply -f -', {
      apiVersion: 'cache.example.com/v1alpha1',
      kind: 'Memcached',
      metadata: { name: 'theirs' },
    });
    await box.ok('app delete app --force');
    expect(await box.kubectl('get memcacheds,etcdclusters,devfileregistries -o name')).toBe(
      'memcached.cache.example.com/theirs\n',
    );
    await expect.poll(() => box.leftovers()).toEqual(['secret/cache-auth', 'secret/mail', 'secret/small-client']);
  });
});
