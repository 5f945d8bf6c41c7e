import { stringify } from 'yaml';
import { httpGet, testRegistry } from '../../support/index.js';

/** It answers "original". See test/cluster/images.d/workload.sh. */
export const ordersImage = () => `${testRegistry()}/library/orders`;

export const RESTRICTED = { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } };

export function workload(kind, name, { labels, container = {}, pod = {}, spec = {} }) {
  const own = { name: 'api', image: ordersImage(), ports: [{ name: 'web', containerPort: 8080 }] };
  const template = {
    metadata: { labels },
    spec: {
      terminationGracePeriodSeconds: 2,
      securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' }, fsGroup: 2000 },
      containers: [{ ...own, securityContext: RESTRICTED, ...container }, ...(pod.containers ?? [])],
      ...Object.fromEntries(Object.entries(pod).filter(([field]) => field !== 'containers')),
    },
  };
  return {
    apiVersion: 'apps/v1',
    kind,
    metadata: { name },
    spec: { selector: { matchLabels: labels }, template, ...spec },
  };
}

export function service(name, selector, spec = {}) {
  const ports = [{ port: 80, targetPort: 'web' }];
  return { apiVersion: 'v1', kind: 'Service', metadata: { name }, spec: { selector, ports, ...spec } };
}

export const claimSpec = { accessModes: ['ReadWriteOnce'], resources: { requests: { storage: '10Mi' } } };

export const asYaml = (objects) =>
  objects.map((each) => stringify(each, { aliasDuplicateObjects: false })).join('---\n');

/** As a GitOps controller would. */
export const applyAll = (box, objects) =>
  box.kubectl('apply --server-side --field-manager gitops -f -', asYaml(objects));

export async function clientOf(box, name) {
  const { spec } = await box.kubectlJson(`get service ${name}`);
  return (path = '/') => httpGet(`http://${spec.clusterIP}${path}`, { timeout: 3000 });
}

/** The pods that a Service leads to, or would if they were ready. */
export async function endpointsOf(box, name) {
  const { items } = await box.kubectlJson(`get endpointslices -l kubernetes.io/service-name=${name}`);
  return items.flatMap(({ endpoints }) => endpoints ?? []).filter(({ conditions }) => !conditions.terminating);
}

/** All that is not the controller's own account of a workload, and what shows a rollout. */
export async function snapshot(box, ref) {
  const { metadata, spec } = await box.kubectlJson(`get ${ref} --show-managed-fields`);
  const { items } = await box.kubectlJson('get replicasets,controllerrevisions');
  const revisions = items.filter((each) => each.metadata.ownerReferences[0].uid === metadata.uid);
  return {
    spec,
    labels: metadata.labels,
    annotations: metadata.annotations,
    owners: metadata.managedFields.filter(({ subresource }) => subresource !== 'status'),
    revisions: revisions.map(({ metadata: { name, labels, annotations } }) => ({ name, labels, annotations })),
  };
}
