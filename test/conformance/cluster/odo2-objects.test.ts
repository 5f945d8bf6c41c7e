import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { type Sandbox, server, useSandbox } from '../../support/index.js';
import { create, names, objects, states } from '../../e2e/objects/support.js';
import { corpusPath } from '../corpus.js';

const ODO2 = corpusPath('odo2');
const recorded = (name: string) => JSON.parse(readFileSync(join(ODO2, name), 'utf8'));
const RESOURCES = { Service: 'services', PersistentVolumeClaim: 'persistentvolumeclaims', Ingress: 'ingresses' };

/** Makes the recorded objects again, each by the kind of request and the field manager that odo 2 used. */
async function pushAsOdo2(box: Sandbox) {
  const [deployment, ...others] = recorded('objects.json').items.map((object) => {
    const { name, labels, managedFields } = object.metadata;
    for (const field of ['clusterIP', 'clusterIPs', 'volumeName']) delete object.spec[field];
    return { object: { ...object, metadata: { name, labels } }, manager: managedFields[0].manager };
  });
  delete deployment.object.spec.template.metadata.namespace;
  await box.kubectl('apply --server-side --field-manager odo -f -', deployment.object);
  const [{ metadata }] = await objects(box, 'deployments');
  for (const { object, manager } of others) {
    object.metadata.ownerReferences = [
      { apiVersion: 'apps/v1', kind: 'Deployment', name: metadata.name, uid: metadata.uid },
    ];
    await create(box, RESOURCES[object.kind], object, `?fieldManager=${manager}`);
  }
}

const box = useSandbox({ name: 'web', level: 'privileged' });
const uids = async () => {
  const lists = await Promise.all(
    ['deployments', ...Object.values(RESOURCES)].map((resource) => objects(box, resource)),
  );
  return lists.flat().map(({ metadata }) => metadata.uid);
};

test("odo 2's component is listed as odo 2 listed it, with its volume once", async () => {
  cpSync(join(ODO2, 'folder'), box.dir, { recursive: true });
  box.write({ '.odo/env/env.yaml': box.read('.odo/env/env.yaml').replace('team-a', box.namespace) });
  box.write({ 'server.js': server('hello', 8080) });
  await pushAsOdo2(box);

  expect((await box.ok('url list -o json')).json).toEqual(recorded('json/url-list.json'));
  const storage = recorded('json/storage-list.json');
  expect((await box.ok('storage list -o json')).json).toEqual({
    ...storage,
    items: [{ ...storage.items[0], status: 'Pushed' }],
  });
});

test('renaming it before the first push would keep its claim', async () => {
  await box.ok('env set Name api -f');
  const changes = (await box.ok('diff -o json')).json.objects.map(({ action, name }) => `${action} ${name}`);
  expect(changes).toEqual(expect.arrayContaining(['update data-web-app', 'create api-app', 'delete web-app']));
  await box.ok('env set Name web -f');
});

test('a push takes its objects over in place, and drops what odo 2 had set', async () => {
  const before = await uids();
  box.write({ 'devfile.yaml': box.read('devfile.yaml').replace('- name: http', '- exposure: none\n      name: http') });
  await box.ok('push');
  await expect.poll(() => box.get()).toBe('hello');
  expect(await uids()).toEqual(before);

  const [deployment] = await objects(box, 'deployments');
  expect(deployment.spec.selector).toEqual({ matchLabels: { component: 'web' } });
  expect(JSON.stringify(deployment.spec)).not.toMatch(/supervisord|ODO_COMMAND_RUN/);
  expect((await objects(box, 'services'))[0].spec.ports.map(({ name }) => name)).toEqual(['front']);
  expect((await objects(box, 'persistentvolumeclaims'))[0].metadata.ownerReferences).toBeUndefined();
  expect(await states(box, 'url')).toEqual(['front Pushed']);
});

test('the data no longer goes with the Deployment', async () => {
  await box.kubectl('delete deployment web-app --cascade=foreground');
  expect(await names(box, 'persistentvolumeclaims')).toEqual(['data-web-app']);
  await box.ok('delete -f -w');
  await expect.poll(() => box.leftovers()).toEqual([]);
});
