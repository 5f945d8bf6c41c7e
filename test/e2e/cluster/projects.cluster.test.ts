import { expect, test } from 'vitest';
import { admin, createSandbox } from '../../support/index.js';

test('projects are made, chosen, listed and deleted, in the words of odo 2 and 3', async () => {
  const box = await createSandbox({ admin: true });
  const [first, second] = [`${box.namespace}-a`, `${box.namespace}-b`];
  for (const name of [first, second])
    box.defer(() => admin.request('DELETE', `/api/v1/namespaces/${name}`).catch(() => {}));
  const before = box.read(box.kubeconfig);
  const document = (name, active) => ({
    kind: 'Project',
    apiVersion: 'odo.dev/v1alpha1',
    metadata: { name, creationTimestamp: null },
    status: { active },
  });

  expect((await box.ok(`project create ${first} --wait -o json`)).json).toEqual(document(first, true));
  await admin.request('GET', `/api/v1/namespaces/${first}/serviceaccounts/default`);
  expect(box.read(box.kubeconfig)).toBe(before.replace(box.namespace, first));
  expect((await box.odo(`create project ${first}`)).stderr).toContain('already exists');
  expect((await box.odo('project create Not_A_Name')).stderr).toContain('not a valid project name');

  await box.ok(`create namespace ${second}`);
  expect((await box.ok('project list -o json')).json.items).toEqual(
    expect.arrayContaining([document(first, false), document(second, true)]),
  );
  expect((await box.odo('project set')).stderr).toContain(`${first}, ${second}`);
  expect((await box.ok(`set namespace ${first}x`)).stderr).toContain(`"${first}x" does not exist yet`);
  expect(box.read(box.kubeconfig)).toContain(`namespace: ${first}x`);
  await box.ok(`set namespace ${first}`);
  expect((await box.ok('list projects -o json')).json.namespaces).toContainEqual({ name: first, active: true });
  expect((await box.odo(`project set ${first}x`)).stderr).toContain(`Did you mean \`${first}\`?`);

  expect((await box.odo(`delete namespace ${second}`)).stderr).toContain('--force');
  expect((await box.ok(`project delete ${second} -o json`)).json).toMatchObject({
    kind: 'Status',
    details: { name: second },
  });
  expect((await box.ok('project get -q')).stdout).toBe(`${first}\n`);
  expect((await box.ok('project list')).stdout).not.toContain(second);

  await box.ok(`delete namespace ${first} -f --wait`);
  await expect(admin.request('GET', `/api/v1/namespaces/${first}`)).rejects.toThrow('404');
  expect((await box.odo('project get')).stderr).toContain(`"${first}" does not exist`);
});

test('a user of one namespace is told what is not theirs, and doctor finds the rights they lack', async () => {
  const box = await createSandbox();
  expect((await box.odo('project list')).stderr).toContain(`The current one is "${box.namespace}"`);
  expect((await box.odo('project create mine')).stderr).toContain('You have no permission to create projects');
  expect((await box.ok('version -o json')).json.cluster.kubernetes.version).toMatch(/^v1\./);

  const checksOf = ({ json }) => Object.fromEntries(json.checks.map((check) => [check.name, check]));
  expect(checksOf(await box.ok('doctor -o json'))).toMatchObject({
    login: { status: 'ok', message: `system:serviceaccount:${box.namespace}:developer` },
    project: { status: 'ok', message: expect.stringContaining('restricted') },
    rights: { status: 'ok' },
    storage: { status: 'info' },
    streams: { status: 'ok' },
  });
  const elsewhere = await box.odo('doctor --project default -o json');
  expect(elsewhere.code).toBe(1);
  expect(checksOf(elsewhere).rights).toMatchObject({
    status: 'error',
    message: expect.stringContaining('get, create on pods/exec'),
  });
});
