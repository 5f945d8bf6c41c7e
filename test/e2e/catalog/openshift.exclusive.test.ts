import { beforeAll, expect, test } from 'vitest';
import { admin, createSandbox, server, testRegistry, useSandbox } from '../../support/index.js';
import { startFront } from '../cluster/front.js';
import { standIn } from '../definitions.js';
import { devfileIn, serve, stack } from './fixtures.js';

const box = useSandbox({ admin: true });

beforeAll(async () => {
  const items = [
    // OpenShift serves these three from its own API server, and publishes no CRDs for them.
    standIn('image.openshift.io/v1', 'ImageStream'),
    standIn('image.openshift.io/v1', 'ImageStreamImage'),
    standIn('apps.openshift.io/v1', 'DeploymentConfig'),
    standIn('registry.devfile.io/v1alpha1', 'DevfileRegistriesList'),
    standIn('registry.devfile.io/v1alpha1', 'ClusterDevfileRegistriesList', { scope: 'Cluster' }),
  ];
  const list = JSON.stringify({ apiVersion: 'v1', kind: 'List', items });
  box.defer(() => admin.kubectl(['delete', '--ignore-not-found', '-f', '-'], list));
  await admin.kubectl(['apply', '--server-side', '-f', '-'], list);
  await admin.kubectl(['wait', '--for=condition=Established', '-f', '-'], list);
});

test("the cluster's lists of registries rank above the preferences, the namespace's first", async () => {
  for (const kind of ['DevfileRegistriesList', 'ClusterDevfileRegistriesList']) {
    const { url } = await serve(box, { '/index': '[{"name":"nodejs"}]', '/devfiles/nodejs': stack(kind) });
    const spec = { devfileRegistries: [{ name: kind, url }] };
    await box.kubectl('apply -f -', {
      apiVersion: 'registry.devfile.io/v1alpha1',
      kind,
      metadata: { name: 'list' },
      spec,
    });
  }
  const project = box.component('listed');

  const { json } = await project.ok('registry --devfile nodejs -o json');
  await project.ok('init --name web --devfile nodejs');

  expect(json.map(({ registry }) => registry.name)).toEqual([
    'DevfileRegistriesList',
    'ClusterDevfileRegistriesList',
    'BuiltIn',
  ]);
  expect(devfileIn(project).metadata.description).toBe('DevfileRegistriesList');
});

test('an ImageStream is a builder, and its component takes over from a DeploymentConfig', async () => {
  const tag = (name: string, tags: string) => ({ name, annotations: { tags } });
  const image = { image: 'sha256:0', dockerImageReference: `${testRegistry()}/s2i/node-builder` };
  await box.kubectl('apply -f -', {
    apiVersion: 'image.openshift.io/v1',
    kind: 'ImageStream',
    metadata: { name: 'node' },
    spec: {
      tags: [tag('20', 'builder,nodejs'), tag('8', 'builder,hidden'), tag('22', 'builder'), tag('runtime', 'nodejs')],
    },
    status: { tags: [{ tag: '20', items: [image] }] },
  });
  expect((await box.ok('catalog list components')).stdout).toMatch(
    new RegExp(`^node +${box.namespace} +20,22 +YES$`, 'm'),
  );
  expect((await box.odo('create --s2i node:22')).stderr).toContain('Its tags are: 20');
  box.write({ 'server.js': server('streamed', 8080) });
  await box.ok('create node:20 sample');
  await box.ok('storage create data --path /data --size 10Mi');

  const labels = {
    app: 'app',
    'app.kubernetes.io/instance': 'sample',
    'app.kubernetes.io/part-of': 'app',
    'app.kubernetes.io/managed-by': 'odo',
  };
  const create = async (object: object) =>
    JSON.parse(await box.kubectl('create --field-manager odo -o json -f -', object));
  const owner = { apiVersion: 'apps.openshift.io/v1', kind: 'DeploymentConfig' };
  const { uid } = (await create({ ...owner, metadata: { name: 'sample-app', labels } })).metadata;
  const owned = (kind: string, name: string, spec?: object, more?: object) => {
    const ownerReferences = [{ ...owner, name: 'sample-app', uid }];
    return create({
      apiVersion: 'v1',
      kind,
      metadata: { name, labels: { ...labels, ...more }, ownerReferences },
      spec,
    });
  };
  await owned('Service', 'sample-app', {
    selector: { deploymentconfig: 'sample-app' },
    ports: [{ name: '8080-tcp', port: 8080 }],
  });
  await owned('Secret', 'sample-app-8080');
  const claim = { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '10Mi' } } };
  await owned('PersistentVolumeClaim', 'data-app-pvc', claim, { 'app.kubernetes.io/storage-name': 'data' });
  await owned('PersistentVolumeClaim', 'sample-app-s2idata', claim);

  await box.ok('push');
  expect((await box.odo('delete --s2i --all --force')).stderr).toContain('running as a Deployment');
  await box.ok('delete --s2i --force --wait');

  await expect.poll(() => box.get()).toBe('streamed');
  const left = await box.kubectlJson('get deploymentconfigs,services,secrets,pvc');
  expect(left.items.map(({ kind, metadata }) => `${kind} ${metadata.name}`)).toEqual([
    'Service sample-app',
    'PersistentVolumeClaim data-app-pvc',
  ]);
  expect(JSON.stringify(left.items.map(({ metadata }) => metadata.ownerReferences))).not.toContain('DeploymentConfig');
  expect(left.items[0].spec.selector).not.toHaveProperty('deploymentconfig');
});

// As pkg/image/apiserver/registry/imagestreamimage/rest.go of openshift/openshift-apiserver serves a list and its images.
test('a multi-architecture tag is described by one of its images, and run by the digest of the list', async () => {
  const project = await createSandbox({ admin: true });
  const variant = (digest: string, os: string, architecture: string) => ({ digest, os, architecture });
  const Config = {
    Labels: { 'io.openshift.s2i.scripts-url': 'image:///opt/scripts' },
    ExposedPorts: { '9090/tcp': {} },
  };
  const images = {
    'multi@sha256:0': {
      dockerImageMetadata: { ContainerConfig: {} },
      dockerImageManifests: [variant('sha256:1', 'unknown', 'unknown'), variant('sha256:2', 'linux', 'arm64')],
    },
    'multi@sha256:2': { dockerImageMetadata: { ContainerConfig: {}, Config } },
  };
  const answer = (name, _request, response) =>
    response.writeHead(images[name] ? 200 : 404).end(JSON.stringify({ image: images[name] }));
  await startFront(project, [[/^GET .*\/imagestreamimages\/([^/?]+)/, answer]]);
  const list = `${testRegistry()}/absent@sha256:0`;
  await project.kubectl('apply -f -', {
    apiVersion: 'image.openshift.io/v1',
    kind: 'ImageStream',
    metadata: { name: 'multi' },
    status: { tags: [{ tag: 'latest', items: [{ image: 'sha256:0', dockerImageReference: list }] }] },
  });

  await project.ok('create --s2i multi sample');

  const { stdout } = await project.ok('push --dry-run');
  expect(stdout).toContain(`image: ${list}`);
  expect(stdout).toContain('containerPort: 9090');
  expect(project.read('.odo/s2i-builder.json')).toContain('image:///opt/scripts');
});
