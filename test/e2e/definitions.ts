import { expect } from 'vitest';
import { admin, type Sandbox } from '../support/index.js';

const CRDS = '/apis/apiextensions.k8s.io/v1/customresourcedefinitions';

/** The definition of a kind whose objects the API server stores as they are given. */
export function standIn(apiVersion: string, kind: string, { scope = 'Namespaced', annotations = {} } = {}) {
  const [group, name] = apiVersion.split('/');
  const plural = kind.toLowerCase() + (kind.endsWith('s') ? 'es' : 's');
  const schema = { openAPIV3Schema: { type: 'object', 'x-kubernetes-preserve-unknown-fields': true } };
  return {
    apiVersion: 'apiextensions.k8s.io/v1',
    kind: 'CustomResourceDefinition',
    // The API server wants this of a group under k8s.io.
    metadata: {
      name: `${plural}.${group}`,
      annotations: { 'api-approved.kubernetes.io': 'unapproved', ...annotations },
    },
    spec: { group, scope, names: { kind, plural }, versions: [{ name, served: true, storage: true, schema }] },
  };
}

/** Resolves once the kind is served. It goes with the sandbox. */
export async function installDefinition(box: Sandbox, definition) {
  const { group, names } = definition.spec;
  await admin.request('POST', CRDS, definition);
  box.defer(() => admin.kubectl(['delete', 'crd', definition.metadata.name]));
  await expect.poll(() => admin.request('GET', `/apis/${group}/v1`)).toContain(`"${names.plural}"`);
}
