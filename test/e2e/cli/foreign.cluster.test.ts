import { expect, test } from 'vitest';
import { createSandbox } from '../../support/index.js';

test('describe component --name describes all that list component shows', async () => {
  const box = await createSandbox();
  const service = (name, labels) => ({
    apiVersion: 'v1',
    kind: 'Service',
    metadata: { name, labels: { 'app.kubernetes.io/instance': name, 'app.kubernetes.io/name': 'redis', ...labels } },
    spec: { ports: [{ port: 80 }] },
  });
  const items = [
    service('cache', { 'app.kubernetes.io/managed-by': 'Helm' }),
    service('elsewhere', { 'app.kubernetes.io/managed-by': 'odo', 'app.kubernetes.io/part-of': 'shop' }),
  ];
  await box.kubectl('apply -f -', { apiVersion: 'v1', kind: 'List', items });

  const { components } = (await box.ok('list component -o json')).json;
  expect(components.map(({ name, projectType }) => `${name} ${projectType}`)).toEqual([
    'cache Unknown',
    'elsewhere redis',
  ]);
  for (const { name, projectType, runningIn } of components) {
    expect((await box.ok(`describe component --name ${name} -o json`)).json).toMatchObject({
      devfileData: { devfile: { metadata: { name, projectType } } },
      runningIn,
    });
  }
  expect((await box.odo('describe component --name elsewhere --app other')).code).toBe(1);
  expect((await box.odo('describe component --name absent')).code).toBe(1);
});
