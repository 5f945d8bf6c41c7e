import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { admin, createSandbox } from '../../support/index.js';
import { installDefinition, standIn } from '../definitions.js';

// OpenShift serves these from its own API server. As CRDs they only store what they are given.
const GROUP = 'project.openshift.io';

const define = (box, kind: string) => installDefinition(box, standIn(`${GROUP}/v1`, kind, { scope: 'Cluster' }));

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
