export type PlatformName = 'cluster' | 'podman' | 'docker' | 'local';

/** How the platforms differ. Code outside `platform/` asks these, and never compares a platform's name. */
export interface Capabilities {
  /** It has an API server, and so objects of any kind, operators, other users' namespaces and `odo deploy`. */
  useKubernetesApi: boolean;
  /** A URL is an Ingress or a Route. Otherwise it is a port of this machine's loopback. */
  routeByHost: boolean;
  /** Containers run from their images, each with its own files. Otherwise they are processes of this machine. */
  runImages: boolean;
  /** Each pod has its own address, and Services have names. Otherwise all share this machine's ports. */
  isolateNetworks: boolean;
  /** The engine from whose store it runs a built image. Without one, the image has to be pushed to a registry. */
  runImagesFrom?: 'podman' | 'docker';
  /** Once a log stream is open, it misses no later line. An engine's client finds the log's end some time after. */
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
