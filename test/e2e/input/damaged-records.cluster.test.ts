import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

test("a deploy's damaged inventory and a service's damaged record are named, and the component is deleted", async () => {
  const box = await createSandbox();
  const inlined = 'apiVersion: v1\nkind: ConfigMap\nmetadata: {name: settings}\n';
  await box.writeApp({
    components: [{ name: 'settings', kubernetes: { inlined } }],
    commands: [{ id: 'deploy', apply: { component: 'settings', group: { kind: 'deploy', isDefault: true } } }],
  });
  await box.ok('deploy');
  const names = (await box.kubectl('get configmap -o name')).split('\n');
  const inventory = names.find((name) => name.includes('inventory'));
  await box.kubectl(['patch', inventory, '-p', JSON.stringify({ data: { 'inventory.json': '{"objects": 7}' } })]);
  const deployed = await box.odo('deploy');
  expect([deployed.code, deployed.stderr]).toEqual([
    1,
    expect.stringMatching(/inventory\.json .* is damaged.*\n.*kubectl edit/),
  ]);

  const labels = { 'app.kubernetes.io/part-of': 'app', 'app.kubernetes.io/managed-by': 'odo' };
  const metadata = { name: 'record', labels, annotations: { 'odo.dev/service-record': '{"cut' } };
  await box.kubectl('create -f -', { apiVersion: 'v1', kind: 'Secret', metadata });
  expect((await box.odo('service list')).stderr).toContain('odo.dev/service-record of Secret "record" is damaged');

  expect((await box.ok('delete component -f')).stderr).toContain('may be left');
  expect(await box.kubectl('get configmap -o name')).not.toMatch(/settings|inventory/);
});

test('a push names a damaged record of who made the component, and the component is deleted', async () => {
  const box = await createSandbox();
  await box.writeApp();
  await box.ok('push');
  await box.kubectl(['annotate', '--overwrite', 'deployment', '--all', 'odo.dev/made-by={"cut']);
  expect((await box.ok('push')).stderr).toMatch(/annotation odo\.dev\/made-by .* is damaged/);
  await box.ok('delete -f');
  expect(await box.kubectl('get deployment -o name')).toBe('');
});
