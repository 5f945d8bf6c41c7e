export type PlatformName = 'cluster' | 'podman' | 'docker' | 'local';

/** How the platforms differ. Code outside `platform/` checks these, and never compares a platform's name. */
export interface Capabilities {
  /** There is an API server, which enables objects of any kind, operators, other users' namespaces and `odo deploy`. */
  useKubernetesApi: boolean;
  /** A URL is an Ingress or a Route. Otherwise it is a port of this machine's loopback. */
  routeByHost: boolean;
  /** Containers run from their images, each with its own files. Otherwise they are processes of this machine. */
  runImages: boolean;
  /** Each pod has its own address, and Services have names. Otherwise all share this machine's ports. */
  isolateNetworks: boolean;
  /**
   * The engine whose local image store the platform runs built images from. If unset, they must be pushed to a
   * registry.
   */
  runImagesFrom?: 'podman' | 'docker';
  /** An open log stream misses no later line. False on an engine, whose client seeks to the log's end after a delay. */
  tailLogsAtOnce: boolean;
}

const HOSTED = { useKubernetesApi: false, routeByHost: false };
const ENGINE = { ...HOSTED, runImages: true, isolateNetworks: true, tailLogsAtOnce: false };

export const CAPABILITIES: Record<PlatformName, Capabilities> = {
  cluster: { useKubernetesApi: true, routeByHost: true, runImages: true, isolateNetworks: true, tailLogsAtOnce: true },
  podman: { ...ENGINE, runImagesFrom: 'podman' },
  docker: { ...ENGINE, runImagesFrom: 'docker' },
  local: { ...HOSTED, runImages: false, isolateNetworks: false, tailLogsAtOnce: true },
};
