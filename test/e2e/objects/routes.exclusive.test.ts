import { beforeAll, expect, test } from 'vitest';
import { createSandbox, useSandbox } from '../../support/index.js';
import { installDefinition, ROUTE } from '../definitions.js';
import { devfileOf, IDLE, manifest, names, objects, states } from './support.js';

// OpenShift's controllers do not run here, so the test chooses a Route's host.
const box = useSandbox({ admin: true });

beforeAll(() => installDefinition(box, ROUTE));

test('a public endpoint gets a Route unasked, and url create another', async () => {
  const endpoints = [
    { name: 'http', targetPort: 8080 },
    { name: 'debug', targetPort: 5858 },
  ];
  await box.writeApp({ ...IDLE, container: { endpoints } });
  await box.ok('url create admin --port 9000 --secure --path /console');
  expect((await box.ok('url list')).stdout).toMatch(/admin +Not Pushed +<provided by cluster> +9000 +true +route/);

  await box.ok('push');
  expect((await objects(box, 'routes')).map(({ spec }) => spec)).toMatchObject([
    { to: { name: 'sample-app' }, port: { targetPort: 9000 }, path: '/console', tls: { termination: 'edge' } },
    { to: { name: 'sample-app' }, port: { targetPort: 8080 } },
  ]);
});

test("the cluster's host is shown and kept", async () => {
  const [name] = await names(box, 'routes');
  await box.kubectl(['patch', 'route', name, '--type', 'merge', '-p', '{"spec":{"host":"admin.apps.example.test"}}']);
  await box.ok('url create admin --path /other --force --now');
  expect((await box.ok('url list')).stdout).toMatch(/admin +Pushed +https:\/\/admin\.apps\.example\.test\/other/);
});

test('a Route gives way to an Ingress, and goes with its URL', async () => {
  await box.ok('url create http --host example.test --ingress');
  await box.ok('url delete admin -f');
  expect(await states(box, 'url')).toEqual(['admin Locally Deleted', 'http Not Pushed']);
  await box.ok('push');
  expect(await names(box, 'routes')).toEqual([]);
  expect(await states(box, 'url')).toEqual(['http Pushed']);
});

test('in a project with a long name, the host fits', async () => {
  const project = box.namespace.padEnd(39, 'x');
  await box.kubectl(`create namespace ${project}`);
  box.defer(() => box.kubectl(`delete namespace ${project} --wait=false`));
  const long = box.component('long');
  await long.writeApp({ ...IDLE, container: { endpoints: [{ name: 'http-springboot', targetPort: 8080 }] } });
  await long.ok(`push --project ${project}`);
  const [{ metadata }] = (await box.kubectlJson(`get routes -n ${project}`)).items;
  // pkg/route/hostassignment/plugin.go of openshift/library-go makes this label, and its validation limits it.
  expect(`${metadata.name}-${project}`).toMatch(/^http-springboot-.{1,47}$/);
  expect((await long.ok(`push --project ${project}`)).stdout).toContain('No changes');
});

test('a user who may not use Routes, Secrets or ConfigMaps pushes and deletes without them', async () => {
  const limited = await createSandbox();
  await limited.kubectl('delete rolebinding developer');
  const resources = 'deployments.apps,replicasets.apps,services,pods,pods/exec,pods/log,events';
  await limited.kubectl(`create role narrow --verb * --resource ${resources}`);
  await limited.kubectl(`create rolebinding narrow --role narrow --serviceaccount ${limited.namespace}:developer`);
  await limited.writeApp(IDLE);
  await limited.ok('push');
  expect(await states(limited, 'url')).toEqual([]);
  await limited.ok('delete -f');
  expect(await names(limited, 'deployments')).toEqual([]);
});

test('a manifest may define the kind of its neighbour, and pruning spares the definition', async () => {
  const widget = { apiVersion: 'objects.odo.test/v1', kind: 'Widget', metadata: { name: 'first' } };
  const version = { name: 'v1', served: true, storage: true, schema: { openAPIV3Schema: { type: 'object' } } };
  const definition = {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    metadata: { name: 'widgets.objects.odo.test' },
    spec: {
      group: 'objects.odo.test',
      scope: 'Namespaced',
      names: { kind: 'Widget', plural: 'widgets' },
      versions: [version],
    },
  };
  box.defer(() => box.kubectl('delete crd widgets.objects.odo.test --ignore-not-found'));
  const plain = box.read('devfile.yaml');
  const content = devfileOf(box);
  content.components.push(manifest('widgets', [widget, definition]));
  box.write({ 'devfile.yaml': JSON.stringify(content) });
  await box.ok('push');
  expect(await box.kubectl('get widgets.objects.odo.test -o name')).toContain('first');

  box.write({ 'devfile.yaml': plain });
  expect((await box.ok('push')).stderr).toContain('"widgets.objects.odo.test" is no longer in the devfile');
  expect(await box.kubectl('get widgets.objects.odo.test -o name')).toBe('');
});
