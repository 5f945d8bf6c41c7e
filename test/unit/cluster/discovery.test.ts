import { expect, test } from 'vitest';
import { Discovery } from '../../../src/cluster/discovery.js';

const STORED = ['create', 'delete', 'deletecollection', 'get', 'list', 'patch', 'update', 'watch'];
const resources = [
  { name: 'processedtemplates', kind: 'Template', namespaced: true, verbs: ['create'] },
  { name: 'templateinstances', kind: 'TemplateInstance', namespaced: true, verbs: STORED },
  { name: 'templateinstances/status', kind: 'TemplateInstance', namespaced: true, verbs: ['get', 'patch', 'update'] },
  { name: 'templates', kind: 'Template', namespaced: true, verbs: STORED },
];

test.each([[resources], [resources.toReversed()]])('a kind belongs to the resource that stores it', async (listed) => {
  const discovery = new Discovery({ json: async () => ({ resources: listed }) } as never);
  const apiVersion = 'template.openshift.io/v1';
  expect(await discovery.require({ apiVersion, kind: 'Template' })).toMatchObject({ plural: 'templates' });
  const plurals = (await discovery.resources(apiVersion)).map(({ plural }) => plural);
  expect(plurals.sort()).toEqual(['templateinstances', 'templates']);
});
