import type { Deployment, Pod } from '../../kube/kinds.js';
import { TYPES } from '../../kube/object.js';
import type { Cluster } from '../../cluster/cluster.js';
import type { PodSecurity } from '../../render/security.js';
import type { Platform, PodState } from '../platform.js';
import { readPodSecurity } from './pod-security.js';
import { isRunning, livePods, podState } from './pods.js';
import type { PodPorts } from './port-forward.js';
import { CAPABILITIES } from '../capabilities.js';

/** Finds the running pod with one request, if the Deployment's status shows that all its pods are up to date. */
async function settledPod(cluster: Cluster, { kind, metadata, spec, status }: Deployment): Promise<Pod | undefined> {
  const settled = status?.observedGeneration === metadata.generation && status?.updatedReplicas === status?.replicas;
  if (kind !== 'Deployment' || !settled || !status?.replicas) return undefined;
  const pods = await cluster.list<Pod>(TYPES.pod, {
    namespace: metadata.namespace,
    labels: spec?.selector?.matchLabels,
  });
  const own = livePods(pods).filter(({ metadata: { labels, ownerReferences } }) =>
    ownerReferences?.some(({ name }) => name === `${metadata.name}-${labels?.['pod-template-hash']}`),
  );
  return own.length === status.replicas ? own.find(isRunning) : undefined;
}

/** What odo takes a namespace for if it cannot find out. */
const ASSUMED_SECURITY: PodSecurity = { level: 'baseline', assignsUser: false };

/** With `readOnly`, finding out about the cluster creates no object. */
export function openKubernetes(cluster: Cluster, { readOnly = false } = {}): Platform {
  const pathOf = (pod: PodState): Promise<string> => cluster.pathOf({ ...TYPES.pod, name: pod.name });
  let podSecurity: PodSecurity | undefined;
  let ports: Promise<PodPorts> | undefined;
  return {
    name: 'cluster',
    namespace: cluster.namespace,
    can: CAPABILITIES.cluster,
    place: `the project ${cluster.namespace}`,
    placeId: `cluster/${cluster.namespace}@${cluster.api.server}`,

    serves(type, options) {
      if (options?.uncached) cluster.discovery.forget(type);
      return cluster.serves(type);
    },
    podSecurity: async () => (podSecurity ??= (await readPodSecurity(cluster, { readOnly })) ?? ASSUMED_SECURITY),

    apply: (object, options) => cluster.apply(object, options),
    patch: (ref, mergePatch) => cluster.patch(ref, mergePatch),
    get: (ref) => cluster.get(ref),
    list: (type, labels) => cluster.list(type, { labels }),
    delete: (ref, options) => cluster.delete(ref, options),

    pods: async (labels) => livePods(await cluster.list<Pod>(TYPES.pod, { labels })).map(podState),
    async awaitPod(workload, options) {
      const pod = await settledPod(cluster, workload as Deployment);
      if (pod) return podState(pod);
      const { awaitWorkload } = await import('./await-pod.js');
      return awaitWorkload(cluster, workload, options);
    },

    async exec({ pod, container }, argv, options) {
      const { execInPod } = await import('./exec.js');
      return execInPod(cluster.api, await pathOf(pod), container, argv, options);
    },
    async connect(pod, port, options) {
      ports ??= import('./port-forward.js').then(({ PodPorts }) => new PodPorts(cluster.api));
      return (await ports).connect({ uid: pod.uid, path: await pathOf(pod) }, port, options);
    },
    async logs({ pod, container }, options = {}) {
      const { streamPodLogs } = await import('./logs.js');
      return streamPodLogs(cluster.api, await pathOf(pod), container, options);
    },

    publishedPort: () => Promise.resolve(undefined),
    resolvePath: (_target, path) => path,
    close: () => cluster.api.close(),
  };
}
