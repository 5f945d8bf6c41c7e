import { lastSegmentOf } from '../base/image-name.js';
import { isDebugEndpoint } from '../base/names.js';
import type { PodContainer, PodTemplate } from './pod-spec.js';

export const DEFAULT_CONTAINER_ANNOTATION = 'kubectl.kubernetes.io/default-container';

/** The container of a pod template that is being developed, if one stands out. */
export function findAppContainer(
  { metadata, spec: { containers } }: PodTemplate,
  wanted: { name?: string; image?: string },
): PodContainer | undefined {
  const named = (name: string | undefined): PodContainer[] => containers.filter((each) => each.name === name);
  const candidates = [
    named(wanted.name),
    containers,
    named(metadata?.annotations?.[DEFAULT_CONTAINER_ANNOTATION]),
    containers.filter(({ image }) => wanted.image && lastSegmentOf(image ?? '') === lastSegmentOf(wanted.image)),
  ];
  return candidates.find(({ length }) => length === 1)?.[0];
}

/** The port that shows whether the application serves: the one that its readiness probe asks, or else its first. */
export function servingPort({ readinessProbe: probe, ports = [] }: PodContainer): number | undefined {
  const probed = (probe?.httpGet ?? probe?.tcpSocket ?? probe?.grpc)?.port;
  if (typeof probed === 'number') return probed;
  const named = ports.find(({ name }) => probed !== undefined && name === probed);
  const first = ports.find((port) => (port.protocol ?? 'TCP') === 'TCP' && !isDebugEndpoint(port));
  return (named ?? first)?.containerPort;
}
