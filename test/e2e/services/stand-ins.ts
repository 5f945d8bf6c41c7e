// Helpers for kinds whose controllers cannot run here.
import { vi } from 'vitest';
import { admin, type Sandbox } from '../../support/index.js';

export const listOf = (items: object[]) => ({ apiVersion: 'v1', kind: 'List', items });

const PATIENCE = { timeout: 120_000, interval: 100 };

/** Makes an object that is not of one namespace, for as long as the sandbox lives. */
async function createForCluster(box: Sandbox, collection: string, object) {
  await admin.request('POST', collection, object);
  box.defer(() => admin.request('DELETE', `${collection}/${object.metadata.name}`));
}

/** Installs definitions, and gives the sandbox's user the rights that OLM would. */
export async function install(box: Sandbox, definitions) {
  const rbac = '/apis/rbac.authorization.k8s.io/v1';
  const names = definitions.map(({ metadata }) => metadata.name);
  const metadata = { name: `${box.namespace}-${names[0]}` };
  const rules = [
    { apiGroups: definitions.map(({ spec }) => spec.group), resources: ['*'], verbs: ['*'] },
    {
      apiGroups: ['apiextensions.k8s.io'],
      resources: ['customresourcedefinitions'],
      resourceNames: names,
      verbs: ['get'],
    },
  ];
  await createForCluster(box, `${rbac}/clusterroles`, { metadata, rules });
  await createForCluster(box, `${rbac}/clusterrolebindings`, {
    metadata,
    roleRef: { apiGroup: 'rbac.authorization.k8s.io', kind: 'ClusterRole', name: metadata.name },
    subjects: [{ kind: 'ServiceAccount', name: 'developer', namespace: box.namespace }],
  });

  const isServed = async ({ spec }) => {
    const answer = await admin.request('GET', `/apis/${spec.group}/${spec.versions[0].name}`).catch(() => '');
    return answer.includes(`"${spec.names.plural}"`);
  };
  const allAre = (served) =>
    vi.waitUntil(async () => (await Promise.all(definitions.map(isServed))).every((is) => is === served), PATIENCE);
  box.defer(() => allAre(false));
  for (const definition of definitions) {
    await createForCluster(box, '/apis/apiextensions.k8s.io/v1/customresourcedefinitions', definition);
  }
  await allAre(true);
}

export const secret = (name: string, stringData: object, metadata = {}) => ({
  apiVersion: 'v1',
  kind: 'Secret',
  metadata: { name, ...metadata },
  stringData,
});

/** Answers prompts in order; each answer is typed and followed by Enter. */
export async function answer(program, dialogue: [question: string, keys: string][]) {
  for (const [question, keys] of dialogue) {
    await program.waitFor(question);
    program.write(/^[yn]$/.test(keys) ? keys : `${keys}\r`);
  }
  await program.succeeded();
  return program.text;
}
