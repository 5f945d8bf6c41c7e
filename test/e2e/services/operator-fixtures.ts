// Three small operators as OLM would list them, with only the fields that the tests need.
import { standIn } from '../definitions.js';

const object = (properties: object) => ({ type: 'object', properties });
const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];

export const REGISTRY_DEFINITION = standIn('registry.devfile.io/v1alpha1', 'DevfileRegistry', {
  spec: object({
    headless: flag,
    tls: object({ enabled: { ...flag, description: 'Whether the registry is served over HTTPS.' }, secretName: text }),
    storage: object({ registryVolumeSize: text }),
    k8s: object({ ingressDomain: text }),
  }),
});

export const CSV_DEFINITION = standIn('operators.coreos.com/v1alpha1', 'ClusterServiceVersion');

const SIZE = { path: 'size', displayName: 'Size', 'x-descriptors': ['urn:alm:descriptor:com.tectonic.ui:podCount'] };

function operator(name: string, displayName: string, apiVersion: string, examples: Record<string, object>) {
  const [group, version] = apiVersion.split('/');
  const owned = Object.entries(examples).map(([kind, spec]) => ({
    name: standIn(apiVersion, kind).metadata.name,
    version,
    kind,
    description: `One ${kind} of ${group}.`,
    ...('size' in spec && { specDescriptors: [SIZE] }),
  }));
  const objects = Object.entries(examples).map(([kind, spec]) => ({
    apiVersion,
    kind,
    metadata: { name: `sample-${kind.toLowerCase()}` },
    spec,
  }));
  return {
    apiVersion: 'operators.coreos.com/v1alpha1',
    kind: 'ClusterServiceVersion',
    metadata: { name, annotations: { 'alm-examples': JSON.stringify(objects) } },
    spec: { displayName, description: `Runs ${displayName}.`, customresourcedefinitions: { owned } },
    status: { phase: 'Succeeded' },
  };
}

export const ETCD = 'etcdoperator.v0.9.4';
export const REGISTRY_OPERATOR = 'registry-operator.v1.0.0';

export const OPERATORS = [
  operator(ETCD, 'etcd', 'etcd.database.coreos.com/v1beta2', {
    EtcdCluster: { size: 3, version: '3.2.13' },
    EtcdBackup: {},
    EtcdRestore: {},
  }),
  operator('memcached-operator.v1.0.0', 'Memcached', 'cache.example.com/v1alpha1', { Memcached: { size: 3 } }),
  operator(REGISTRY_OPERATOR, 'a devfile registry', 'registry.devfile.io/v1alpha1', { DevfileRegistry: {} }),
];
