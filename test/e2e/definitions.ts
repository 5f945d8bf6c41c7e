import { vi } from 'vitest';
import { admin, type Sandbox } from '../support/index.js';

const CRDS = '/apis/apiextensions.k8s.io/v1/customresourcedefinitions';

/** The definition of a kind whose objects the API server stores as they are given, or checks against a `spec` schema. */
export function standIn(
  apiVersion: string,
  kind: string,
  { scope = 'Namespaced', annotations = {}, spec = undefined } = {},
) {
  const [group, name] = apiVersion.split('/');
  const plural = `${kind.toLowerCase().replace(/s$/, 'se').replace(/y$/, 'ie')}s`;
  const anything = { type: 'object', 'x-kubernetes-preserve-unknown-fields': true };
  const schema = { openAPIV3Schema: spec ? { type: 'object', properties: { spec, status: anything } } : anything };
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

const text = { type: 'string' };

/** The fields of a Route that odo uses. The API server refuses any other. */
export const ROUTE = standIn('route.openshift.io/v1', 'Route', {
  spec: {
    type: 'object',
    required: ['to'],
    properties: {
      host: text,
      subdomain: text,
      path: text,
      to: { type: 'object', required: ['kind', 'name'], properties: { kind: text, name: text } },
      port: { type: 'object', properties: { targetPort: { 'x-kubernetes-int-or-string': true } } },
      tls: { type: 'object', properties: { termination: text, insecureEdgeTerminationPolicy: text } },
    },
  },
});

/** Resolves once the kind is served. It goes with the sandbox. */
export async function installDefinition(box: Sandbox, definition) {
  const { group, names, versions } = definition.spec;
  await admin.request('POST', CRDS, definition);
  box.defer(() => admin.kubectl(['delete', 'crd', definition.metadata.name]));
  const served = () => admin.request('GET', `/apis/${group}/${versions[0].name}`).catch(() => '');
  await vi.waitUntil(async () => (await served()).includes(`"${names.plural}"`), { timeout: 120_000, interval: 100 });
}
