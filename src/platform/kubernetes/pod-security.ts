import { TYPES, type KubeObject } from '../../kube/object.js';
import type { Cluster } from '../../cluster/cluster.js';
import { hasStatus } from '../../cluster/errors.js';
import type { PodSecurity } from '../../render/security.js';
import { OPENSHIFT, probePodSecurity } from './security-probe.js';

const LEVELS = ['privileged', 'baseline', 'restricted'] as const;

async function fromLabels(cluster: Cluster): Promise<PodSecurity | undefined> {
  try {
    const path = await cluster.pathOf({ ...TYPES.namespace, name: cluster.namespace });
    const { labels, annotations } = (await cluster.api.json<KubeObject>(path)).metadata;
    const level = LEVELS.find((name) => name === labels?.['pod-security.kubernetes.io/enforce']);
    const users = annotations?.['openshift.io/sa.scc.uid-range'];
    if (!users) return level && { level, assignsUser: false };
    // A range is `START/SIZE` or `START-END`, and the project's group is the start of the first.
    const projectGroup = Number.parseInt(annotations['openshift.io/sa.scc.supplemental-groups'] ?? users);
    return { ...OPENSHIFT, ...(level && { level }), ...(projectGroup >= 0 && { projectGroup }) };
  } catch (error) {
    if (hasStatus(error, 403)) return undefined;
    throw error;
  }
}

/** A namespace without a label may still have a cluster-wide default level, which only a probe reveals. */
export async function readPodSecurity(cluster: Cluster, { readOnly = false } = {}): Promise<PodSecurity | undefined> {
  return (await fromLabels(cluster)) ?? probePodSecurity(cluster, readOnly);
}
