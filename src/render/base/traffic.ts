/** What a dev pod needs in order to join a running workload's Service, and to leave it, with no failed request. */
import type { PodSpec } from '../../kube/pod-spec.js';

/** How long the nodes' proxies are given to learn that a pod has come or is going. They report that nowhere. */
export const ROUTING_LAG_SECONDS = 3;
const DEFAULT_GRACE_SECONDS = 30;

/**
 * The pod gets no traffic until the port first opens. It then stays ready, so that a restart after a save costs no more
 * time than it takes. When it is deleted, it serves on until no more requests are sent to it.
 */
export function forLiveTraffic(spec: PodSpec, container: string, port: number): PodSpec {
  const readinessProbe = { tcpSocket: { port }, periodSeconds: 1, failureThreshold: 2 ** 31 - 1 };
  const lifecycle = { preStop: { exec: { command: ['sleep', String(ROUTING_LAG_SECONDS)] } } };
  return {
    ...spec,
    containers: spec.containers.map((each) =>
      each.name === container ? { ...each, readinessProbe, lifecycle } : each,
    ),
    terminationGracePeriodSeconds: (spec.terminationGracePeriodSeconds ?? DEFAULT_GRACE_SECONDS) + ROUTING_LAG_SECONDS,
  };
}
