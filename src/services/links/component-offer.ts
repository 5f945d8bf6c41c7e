import { UserError } from '../../base/errors.js';
import type { Service, ServicePort } from '../../kube/kinds.js';
import { TYPES } from '../../kube/object.js';
import type { Platform } from '../../platform/platform.js';
import { type ComponentIdentity, componentSelector } from '../../render/labels.js';
import { findForPod, toServiceName, workloadName } from '../../render/names.js';
import type { Binding } from '../render/binding.js';
import type { Offer } from '../render/link-data.js';
import { toData } from '../render/secrets.js';
import { devPods } from '../../objects/pods.js';
import { isDebugEndpoint } from '../../base/names.js';

const LOOPBACK = '127.0.0.1';

export async function findComponentService(
  platform: Platform,
  component: ComponentIdentity,
): Promise<Service | undefined> {
  const services = await platform.list(TYPES.service, componentSelector(component));
  return findForPod<Service>(services, TYPES.service, component);
}

/** Returns the ports that a client would connect to. A debug port is included only if there is no other port. */
export function likelyPorts({ spec }: Service): number[] {
  const ports = spec?.ports ?? [];
  const plain = ports.filter((port) => !isDebugEndpoint(port));
  return [...new Set((plain.length > 0 ? plain : ports).map(({ port }) => port))];
}

export function checkPort(component: string, { spec }: Service, port: number): void {
  const ports = (spec?.ports ?? []).map((candidate) => candidate.port);
  if (ports.includes(port)) return;
  throw new UserError(`Component "${component}" does not expose port ${port}.`, {
    hint: `Link to one of its ports: ${ports.join(', ')}.`,
  });
}

/** On `local`, all components share this machine's ports, so a port that was in use has been mapped to another one. */
async function reachablePorts(
  platform: Platform,
  component: ComponentIdentity,
  ports: ServicePort[],
): Promise<Map<number, number>> {
  const [pod] = platform.can.isolateNetworks ? [] : await devPods(platform, component);
  if (!pod) return new Map();
  const moved = ports.map(async ({ port }) => [port, (await platform.publishedPort(pod, port)) ?? port] as const);
  return new Map(await Promise.all(moved));
}

/**
 * Returns the address of another component. Its host name is known before it is pushed, so two components can link to
 * each other and be pushed in any order. Until it is pushed, the result has no `object`.
 */
export async function componentOffer(
  platform: Platform,
  binding: Binding,
  component: ComponentIdentity,
): Promise<Offer> {
  const object = await findComponentService(platform, component);
  if (object && binding.port) checkPort(component.name, object, binding.port);
  const service = binding.services[0]!;
  const name = object?.metadata.name ?? toServiceName(workloadName(component));
  const dnsName = service.namespace ? `${name}.${service.namespace}.svc` : name;
  const host = platform.can.isolateNetworks ? dnsName : LOOPBACK;
  const ports = object?.spec?.ports ?? [];
  const reachable = await reachablePorts(platform, component, ports);
  const port = binding.port ?? (object && likelyPorts(object)[0]);

  // odo 2.5 uses the prefix "backend" for every component, whatever its name. A container engine has no cluster IP.
  const values: Record<string, string> = { backend_ip: object?.spec?.clusterIP || host };
  for (const { name, port } of ports) values[`backend_port_${name ?? port}`] = String(reachable.get(port) ?? port);
  return {
    service,
    object,
    data: toData(values),
    address: { component: component.name, host, port: port && (reachable.get(port) ?? port) },
  };
}
