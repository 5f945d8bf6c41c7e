/** Learns a namespace's Pod Security level from what becomes of a pod that never runs. */
import { Backoff } from '../../base/backoff.js';
import { tryParseJson } from '../../base/data.js';
import type { Cluster } from '../../cluster/cluster.js';
import { resourcePath } from '../../cluster/discovery.js';
import { ApiError, hasStatus } from '../../cluster/errors.js';
import type { Deployment } from '../../kube/kinds.js';
import { findCondition, type KubeObject, refOf, TYPES } from '../../kube/object.js';
import type { PodSecurity } from '../../render/security.js';

/** OpenShift enforces no Pod Security level unless a label asks for one. Its SCCs fill in what they demand. */
export const OPENSHIFT: PodSecurity = { level: 'privileged', assignsUser: true };
const UNRESTRICTED: PodSecurity = { level: 'privileged', assignsUser: false };
const SCC = { apiVersion: 'security.openshift.io/v1', kind: 'SecurityContextConstraints' };

const NAME = 'odo-pod-security-probe';
const VERDICT_LIMIT_MS = 6000;
/** A new namespace refuses every pod until it has been given its service account. */
const TOO_EARLY = /serviceaccount "default" not found/;

// The host port violates the baseline level, so a refusal names the enforced level. No scheduler has this name.
const POD_SPEC = {
  schedulerName: NAME,
  containers: [{ name: 'probe', image: 'probe', ports: [{ containerPort: 8080, hostPort: 8080 }] }],
};

/** What a refusal or a warning says of the level, if anything. */
function securityIn(message: string): PodSecurity | undefined {
  if (message.includes('security context constraint')) return OPENSHIFT;
  const level = /violates? PodSecurity \\?"(restricted|baseline)/.exec(message)?.[1];
  if (level === 'restricted' || level === 'baseline') return { level, assignsUser: false };
  // Quotas are checked last.
  return /(exceeded|failed) quota/.test(message) ? UNRESTRICTED : undefined;
}

async function dryRunPod(cluster: Cluster): Promise<PodSecurity | 'forbidden' | undefined> {
  const pod = { ...TYPES.pod, metadata: { name: NAME }, spec: POD_SPEC };
  const deadline = performance.now() + VERDICT_LIMIT_MS;
  for (const backoff = new Backoff(50, 1000); ; await backoff.wait()) {
    try {
      const { metadata } = await cluster.create(pod, { dryRun: true });
      return metadata.annotations?.['openshift.io/scc'] ? OPENSHIFT : UNRESTRICTED;
    } catch (error) {
      if (!(error instanceof ApiError) || hasStatus(error, 401, 404)) throw error;
      if (error.body.message?.includes('cannot create resource "pods"')) return 'forbidden';
      if (!TOO_EARLY.test(error.message) || performance.now() > deadline) return securityIn(error.message);
    }
  }
}

/** What happened when the Deployment's controller tried to create the pod. */
async function awaitVerdict(cluster: Cluster, { metadata }: KubeObject): Promise<PodSecurity | undefined> {
  const deadline = AbortSignal.timeout(VERDICT_LIMIT_MS);
  const itself = { fields: { 'metadata.name': metadata.name } };
  try {
    for await (const [now] of cluster.watch<Deployment>(TYPES.deployment, itself, deadline)) {
      if (now?.status?.replicas) return UNRESTRICTED;
      const refusal = findCondition(now, 'ReplicaFailure')?.message;
      if (refusal && !TOO_EARLY.test(refusal)) return securityIn(refusal);
    }
  } catch (error) {
    if (!deadline.aborted && !hasStatus(error, 403)) throw error;
  }
  return undefined;
}

/**
 * A Deployment is never refused for its pod. It only gets a warning, for a level that is the enforced one unless the
 * namespace sets them apart. So that warning counts only if the controller gives no verdict.
 */
async function tryDeployment(cluster: Cluster, readOnly: boolean): Promise<PodSecurity | undefined> {
  const labels = { 'odo.dev/probe': 'pod-security' };
  const body = {
    ...TYPES.deployment,
    metadata: { generateName: `${NAME}-` },
    spec: { selector: { matchLabels: labels }, template: { metadata: { labels }, spec: POD_SPEC } },
  };
  const path = resourcePath(await cluster.discovery.require(TYPES.deployment), cluster.namespace);
  const answer = await cluster.api.raw(path, { method: 'POST', query: { dryRun: readOnly ? 'All' : undefined }, body });
  const warned = securityIn(answer.response.headers.warning ?? '');
  if (readOnly || answer.response.statusCode !== 201) return warned;
  const stored = tryParseJson(answer.body) as KubeObject;
  try {
    return (await awaitVerdict(cluster, stored)) ?? warned;
  } finally {
    await cluster.delete(refOf(stored)).catch(() => undefined);
  }
}

/** @param readOnly creates nothing, even for a moment, at the price of a less certain answer */
export async function probePodSecurity(cluster: Cluster, readOnly: boolean): Promise<PodSecurity | undefined> {
  const found = await dryRunPod(cluster);
  if (found !== 'forbidden') return found;
  return (await cluster.serves(SCC)) ? OPENSHIFT : tryDeployment(cluster, readOnly);
}
