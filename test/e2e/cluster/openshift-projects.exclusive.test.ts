import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { admin, createSandbox } from '../../support/index.js';

// OpenShift serves these from its own API server. As CRDs they only store what they are given.
const GROUP = 'project.openshift.io';
const CRDS = '/apis/apiextensions.k8s.io/v1/customresourcedefinitions';

async function define(box, kind: string) {
  const plural = `${kind.toLowerCase()}s`;
  const schema = { openAPIV3Schema: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true } };
  const versions = [{ name: 'v1', served: true, storage: true, schema }];
  const name = `${plural}.${GROUP}`;
  await admin.request('POST', CRDS, {
    metadata: { name },
    spec: { group: GROUP, scope: 'Cluster', names: { kind, plural }, versions },
  });
  box.defer(() => admin.kubectl(['delete', 'crd', name]));
  await expect.poll(() => admin.request('GET', `/apis/${GROUP}/v1`)).toContain(`"${plural}"`);
}

test('where the cluster has Projects, they are used in place of Namespaces', async () => {
  const box = await createSandbox({ admin: true });
  await Promise.all([define(box, 'Project'), define(box, 'ProjectRequest')]);
  const { users, clusters } = parse(box.read(box.kubeconfig));
  const login = async () =>
    (await box.ok(['login', clusters[0].cluster.server, '-t', users[0].user.token, '-o', 'json'])).json.spec.project;
  expect(await login()).toBe('');
  expect((await box.ok('list namespace -o json')).json).toEqual({});

  await box.ok('project create shop');
  expect(await admin.request('GET', `/apis/${GROUP}/v1/projectrequests/shop`)).toContain('"ProjectRequest"');
  for (const name of ['shop', 'blog']) {
    await admin.request('POST', `/apis/${GROUP}/v1/projects`, {
      apiVersion: `${GROUP}/v1`,
      kind: 'Project',
      metadata: { name },
    });
  }
  expect((await box.ok('list namespace -o json')).json.namespaces).toEqual([
    { name: 'blog', active: false },
    { name: 'shop', active: true },
  ]);
  expect(await login()).toBe('shop');
  await box.ok('project delete shop --force --wait');
  expect(await login()).toBe('blog');
});
