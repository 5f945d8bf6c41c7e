// The real definitions of the kinds for which the other suites have stand-ins. No controller runs.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { serve } from '../../e2e/catalog/fixtures.js';
import { installDefinition } from '../../e2e/definitions.js';
import { IDLE, objects } from '../../e2e/objects/support.js';
import { install } from '../../e2e/services/stand-ins.js';
import { admin, createSandbox } from '../../support/index.js';
import { corpusPath } from '../corpus.js';

const read = (path: string) => parse(readFileSync(corpusPath(path), 'utf8'));

test("OpenShift's schema keeps every field of odo's Routes", async () => {
  const box = await createSandbox({ admin: true });
  await installDefinition(box, read('crds/route.openshift.io_routes.yaml'));
  await box.writeApp({ ...IDLE, port: 8080 });
  await box.ok('url create admin --port 9000 --secure --path /console');
  const routes = (await box.ok('push --dry-run -o json')).json.items.filter(({ kind }) => kind === 'Route');
  expect(routes).toHaveLength(2);
  await box.ok('push');
  const stored = await objects(box, 'routes');
  for (const { metadata, spec } of routes) {
    expect(stored.find((route) => route.metadata.name === metadata.name).spec).toMatchObject(spec);
  }
});

test("the registry operator's lists are read", async () => {
  const box = await createSandbox({ admin: true });
  const { url } = await serve(box, { '/index': '[{"name":"listed"}]' });
  const kinds = ['DevfileRegistriesList', 'ClusterDevfileRegistriesList'];
  for (const kind of kinds) {
    await installDefinition(box, read(`crds/registry.devfile.io_${kind.toLowerCase()}s.yaml`));
    const spec = { devfileRegistries: [{ name: kind, url }] };
    await box.kubectl('create -f -', {
      apiVersion: 'registry.devfile.io/v1alpha1',
      kind,
      metadata: { name: 'list' },
      spec,
    });
  }
  expect((await box.ok('registry --devfile listed -o json')).json.map(({ registry }) => registry.name)).toEqual(kinds);
});

test('real operators are listed and described, and their schemas type the parameters', async () => {
  const box = await createSandbox();
  const files = ['registry.devfile.io_devfileregistries', 'operators.coreos.com_clusterserviceversions'];
  await install(
    box,
    files.map((file) => read(`crds/${file}.yaml`)),
  );
  const csvs = `/apis/operators.coreos.com/v1alpha1/namespaces/${box.namespace}/clusterserviceversions`;
  const names = [];
  for (const file of ['etcdoperator.v0.9.4', 'memcached-operator', 'registry-operator']) {
    const csv = read(`csv/${file}.clusterserviceversion.yaml`);
    // etcd's is older than the rule that each of these has a name.
    for (const { resources = [] } of csv.spec.customresourcedefinitions.owned) {
      for (const resource of resources) resource.name ??= '';
    }
    const metadata = { ...csv.metadata, namespace: box.namespace };
    const stored = JSON.parse(await admin.request('POST', csvs, { ...csv, metadata }));
    await admin.request('PUT', `${csvs}/${metadata.name}/status`, { ...stored, status: { phase: 'Succeeded' } });
    names.push(metadata.name);
  }
  const [etcd, , registry] = names;
  const json = async (line) => (await box.ok(`${line} -o json`)).json;

  expect((await json('catalog list services')).operators.items.map(({ metadata }) => metadata.name)).toEqual(names);
  expect((await json('catalog search service EtcdBackup')).operatorKinds).toEqual([
    { name: etcd, kinds: ['EtcdCluster', 'EtcdBackup', 'EtcdRestore'] },
  ]);
  expect((await json(`catalog describe service ${etcd}/EtcdCluster`)).spec.schema.properties.size.type).toBe('integer');
  expect((await json(`service create ${etcd}/EtcdCluster --dry-run`)).spec).toEqual({ size: 3, version: '3.2.13' });
  const example = await json(`catalog describe service ${registry}/DevfileRegistry --example`);
  expect(example.spec.metadata.name).toBe('sample-devfileregistry');

  await expect
    .poll(async () => (await box.odo(`catalog describe service ${registry}/DevfileRegistry`)).stdout)
    .toMatch(/ tls\.enabled \(boolean\)\n +Instructs the operator/);
  await box.ok(
    `service create ${registry}/DevfileRegistry stacks -p tls.enabled=false -p storage.registryVolumeSize=2`,
  );
  expect((await box.kubectlJson('get devfileregistry stacks')).spec).toMatchObject({
    tls: { enabled: false },
    storage: { registryVolumeSize: '2' },
  });
});
