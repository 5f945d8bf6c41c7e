import { isDebugEndpoint } from '../../base/names.js';
import { LOCAL_PORT } from '../../devfile/local-port.js';
import type { Endpoint } from '../../devfile/model.js';
import { wellKnownImage } from '../dockerfile/base-images.js';
import { DEBUG_PORTS, NOT_HTTP } from '../dockerfile/endpoints.js';
import type { ServiceDraft } from './draft.js';
import { written } from './read/nodes.js';
import type { Port } from './read/ports.js';
import { defaultOf, setVariablesOf } from './values.js';

const MAX_ENDPOINTS = 20;

/** Whether the Compose file itself has this number, and not only a variable. */
function isWritten({ from }: Port, number: number | string): boolean {
  return setVariablesOf(from).length === 0 || defaultOf(from.template).split(/\D+/).includes(String(number));
}

function usablePorts(draft: ServiceDraft, known: readonly Endpoint[]): Port[] {
  const told = new Set<unknown>();
  const refuse = ({ from }: Port, why: string, hint?: string): false => {
    if (!told.has(from)) draft.leaveOut(from, `The port "${written(from)}"`, why, hint);
    told.add(from);
    return false;
  };
  return draft.service.ports.filter((port, index) => {
    if (port.protocol === 'sctp') return refuse(port, 'an endpoint is TCP or UDP');
    if (index >= MAX_ENDPOINTS)
      return refuse(port, `only the first ${MAX_ENDPOINTS} ports become endpoints`, 'Other services still reach it.');
    if (isWritten(port, port.target) || known.some(({ targetPort }) => targetPort === port.target)) return true;
    const hint = `Add it with \`odo config set Ports NUMBER\` in the component's folder. Other services reach it without.`;
    return refuse(port, 'its number comes from a variable', hint);
  });
}

/** A published port is forwarded from the same port of this machine, and is public if it is for the web. */
export function addEndpoints(draft: ServiceDraft): void {
  const { service, container, plan } = draft;
  const image = service.build ? undefined : wellKnownImage(service.image?.value ?? '');
  const known =
    container.endpoints ?? image?.ports?.map((port) => ({ name: `port-${port}`, targetPort: Number(port) })) ?? [];
  const ports = usablePorts(draft, known);
  const endpoints = new Map<string, Endpoint>();
  const isTaken = (name: string): boolean => [...endpoints.values()].some((each) => each.name === name);
  const add = (targetPort: number, isUdp: boolean, port?: Port): void => {
    const key = `${isUdp ? 'udp' : 'port'}-${targetPort}`;
    if (endpoints.has(key)) return;
    const inImage = known.find((each: Endpoint) => each.targetPort === targetPort) as Endpoint | undefined;
    const speaksOther =
      image?.kind === 'service' ? !!inImage : inImage?.protocol === 'tcp' || NOT_HTTP.includes(targetPort);
    const local = Number(port?.published);
    const attributes = port && local > 0 && !isUdp && isWritten(port, local) ? { [LOCAL_PORT]: local } : undefined;
    const endpoint: Endpoint = { name: key, targetPort, attributes };
    if (isUdp || speaksOther) Object.assign(endpoint, { protocol: isUdp ? 'udp' : 'tcp', exposure: 'internal' });
    else if (DEBUG_PORTS.includes(targetPort) && (inImage ? isDebugEndpoint(inImage) : ports.length > 1)) {
      // Not called `debug`, since the service's own command opens it, with or without --debug.
      Object.assign(endpoint, { protocol: 'tcp', exposure: 'none' });
    } else if (targetPort === 443 || targetPort === 8443)
      Object.assign(endpoint, { protocol: 'https', exposure: 'internal' });
    else if (port?.published === undefined || image?.kind === 'service') endpoint.exposure = 'internal';
    else if (!isTaken('http')) endpoint.name = 'http';
    endpoints.set(key, endpoint);
  };
  for (const port of ports) add(port.target, port.protocol === 'udp', port);
  if (endpoints.size === 0) for (const each of known) add(each.targetPort, (each as Endpoint).protocol === 'udp');
  container.endpoints = plan.isOneShot ? undefined : [...endpoints.values()];
}
