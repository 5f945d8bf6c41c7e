import { TYPES, type KubeObject } from '../../kube/object.js';
import type { Cluster } from '../../cluster/cluster.js';
import { ApiError, hasStatus } from '../../cluster/errors.js';
import type { PodSecurity } from '../platform.js';
import { Backoff } from '../../base/backoff.js';

const LEVELS = ['privileged', 'baseline', 'restricted'] as const;
/** OpenShift enforces no Pod Security level unless a label asks for one. Its SCCs fill in what they demand. */
const OPENSHIFT: PodSecurity = { level: 'privileged', assignsUser: true };

// This pod is only dry-run. Its host port violates the baseline level, so a rejection names the enforced level.
const PROBE: KubeObject = {
  ...TYPES.pod,
  metadata: { name: 'odo-pod-security-probe' },
  spec: { containers: [{ name: 'probe', image: 'probe', ports: [{ containerPort: 8080, hostPort: 8080 }] }] },
};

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

const SERVICE_ACCOUNT_LIMIT_MS = 6000;

async function fromDryRun(cluster: Cluster): Promise<PodSecurity> {
  const deadline = performance.now() + SERVICE_ACCOUNT_LIMIT_MS;
  for (const backoff = new Backoff(50, 1000); ; await backoff.wait()) {
    try {
      const { metadata } = await cluster.create(PROBE, { dryRun: true });
      return metadata.annotations?.['openshift.io/scc'] ? OPENSHIFT : { level: 'privileged', assignsUser: false };
    } catch (error) {
      if (!(error instanceof ApiError) || hasStatus(error, 401, 404)) throw error;
      if (/security context constraint/.test(error.message)) return OPENSHIFT;
      // A new namespace refuses every pod until it has been given its service account.
      if (!/serviceaccount "default" not found/.test(error.message) || performance.now() > deadline) {
        const restricted = error.message.includes('violates PodSecurity "restricted');
        return { level: restricted ? 'restricted' : 'baseline', assignsUser: false };
      }
    }
  }
}

/** A namespace without a label may still have a cluster-wide default level, which only a dry run reveals. */
export async function readPodSecurity(cluster: Cluster): Promise<PodSecurity> {
  return (await fromLabels(cluster)) ?? fromDryRun(cluster);
}
