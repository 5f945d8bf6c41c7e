/** The objects of the Kubernetes Service Catalog, named and labelled as odo 2.0 made them. */
import type { KubeObject, ObjectType } from '../../kube/object.js';
import { fitName } from '../../base/names.js';
import { LABELS } from '../../render/labels.js';
import { recordMetadata, serviceLabels, type ServiceRecord } from './record.js';
import { secretOf, toData } from './secrets.js';
import { valueText } from './text-of.js';

const type = (kind: string): ObjectType => ({ apiVersion: 'servicecatalog.k8s.io/v1beta1', kind });

export const CATALOG_TYPES = {
  serviceClass: type('ClusterServiceClass'),
  plan: type('ClusterServicePlan'),
  instance: type('ServiceInstance'),
  binding: type('ServiceBinding'),
};

interface InstanceSpec {
  clusterServiceClassExternalName?: string;
  clusterServicePlanExternalName?: string;
  parameters?: Record<string, unknown>;
}

const PARAMETERS_KEY = 'parameters';

/** Returns the objects in creation order. The broker receives the `secret` parameters through a Secret. */
export function renderCatalogService(
  record: ServiceRecord,
  app: string,
  values: { plain: object; secret: object },
): KubeObject[] {
  const { name } = record;
  const labels = serviceLabels(name, app);
  const stored = recordMetadata(record, app);
  const secretName = `${stored.name}-broker`;
  const hasSecret = Object.keys(values.secret).length > 0;
  const instanceLabels = { ...stored.labels, [LABELS.instance]: name, 'app.kubernetes.io/name': fitName(record.type) };
  const instance = {
    ...CATALOG_TYPES.instance,
    metadata: { ...stored, name, labels: instanceLabels },
    spec: {
      clusterServiceClassExternalName: record.type,
      clusterServicePlanExternalName: record.plan,
      parameters: values.plain,
      ...(hasSecret && { parametersFrom: [{ secretKeyRef: { name: secretName, key: PARAMETERS_KEY } }] }),
    },
  };
  const binding = {
    ...CATALOG_TYPES.binding,
    metadata: { name, labels },
    spec: { instanceRef: { name }, secretName: name },
  };
  const secret = secretOf({ name: secretName, labels }, toData({ [PARAMETERS_KEY]: JSON.stringify(values.secret) }));
  return [...(hasSecret ? [secret] : []), instance, binding];
}

/** Reconstructs the record of an instance that odo 2 created, since odo 2 stored none. */
export function recordOfInstance({ metadata, spec }: KubeObject): ServiceRecord {
  const { clusterServiceClassExternalName, clusterServicePlanExternalName, parameters } = (spec ?? {}) as InstanceSpec;
  return {
    name: metadata.name,
    source: 'catalog',
    type: clusterServiceClassExternalName ?? 'ServiceInstance',
    plan: clusterServicePlanExternalName,
    parameters: Object.fromEntries(Object.entries(parameters ?? {}).map(([key, value]) => [key, valueText(value)])),
    secretParameters: [],
  };
}
