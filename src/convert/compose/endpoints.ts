import { isDebugEndpoint } from '../../base/names.js';
import { LOCAL_PORT } from '../../devfile/local-port.js';
import type { Endpoint } from '../../devfile/model.js';
import { wellKnownImage } from '../dockerfile/base-images.js';
import { DEBUG_PORTS, NOT_HTTP_PORTS } from '../dockerfile/endpoints.js';
import type { ServiceDraft } from './draft.js';
import type { Plan } from './plan.js';
import { written } from './read/nodes.js';
import type { Port } from './read/ports.js';
import type { ComposeService } from './read/service.js';
import { defaultOf, setVariablesOf } from './values.js';

const MAX_ENDPOINTS = 20;
const TLS_PORTS = [443, 8443];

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

/** The endpoints of the converted Dockerfile, or those of a well-known image. */
function endpointsOfImage({ service, container }: ServiceDraft): Endpoint[] {
  if (service.build) return container.endpoints ?? [];
  const { kind, ports = [] } = wellKnownImage(service.image?.value ?? '') ?? {};
  const protocol = kind === 'service' ? 'tcp' : undefined;
  return ports.map((port) => ({ name: `port-${port}`, targetPort: Number(port), protocol }));
}

/** Only a published port for the web gets a public URL. */
function kindOf(port: Port, inImage: Endpoint | undefined, isOnly: boolean): Pick<Endpoint, 'protocol' | 'exposure'> {
  const { target, protocol, published } = port;
  if (protocol === 'udp') return { protocol, exposure: 'internal' };
  if (inImage?.protocol === 'tcp' || NOT_HTTP_PORTS.includes(target)) return { protocol: 'tcp', exposure: 'internal' };
  // It is not named `debug`, since the service's own command opens it, with or without --debug.
  if (DEBUG_PORTS.includes(target) && (inImage ? isDebugEndpoint(inImage) : !isOnly)) {
    return { protocol: 'tcp', exposure: 'none' };
  }
  if (TLS_PORTS.includes(target)) return { protocol: 'https', exposure: 'internal' };
  return published === undefined ? { exposure: 'internal' } : {};
}

function localPortOf(draft: ServiceDraft, port: Port): Endpoint['attributes'] {
  const local = Number(port.published);
  if (!(local > 0) || port.protocol === 'udp') return undefined;
  if (isWritten(port, local)) return { [LOCAL_PORT]: local };
  const what = `The local port of "${written(port.from)}"`;
  draft.leaveOut(
    port.from,
    what,
    'it comes from a variable',
    `A watch picks one, unless the endpoint has ${LOCAL_PORT}.`,
  );
  return undefined;
}

/** How strongly the Compose file suggests that the service is what its Dockerfile's EXPOSE is about. */
function signsOfServing(service: ComposeService, plans: readonly Plan[]): number {
  if (service.ports.length > 0 || !(service.command ?? service.entrypoint)) return 2;
  return Number(plans.some((plan) => plan.service.dependencies.some((each) => each.service === service.name)));
}

/** A worker runs another command in a server's image. With the server's endpoints, each push would wait for them. */
function isWorker({ service, container }: ServiceDraft, plans: readonly Plan[]): boolean {
  const { build, command, entrypoint } = service;
  const numbers = [...(entrypoint?.words ?? []), ...(command?.words ?? [])].join(' ').split(/\D+/);
  if (!build || container.endpoints?.some(({ targetPort }) => numbers.includes(String(targetPort)))) return false;
  return plans.some(
    ({ service: other }) =>
      other.build?.dockerfile === build.dockerfile &&
      other.build.target?.value === build.target?.value &&
      signsOfServing(other, plans) > signsOfServing(service, plans),
  );
}

/** The service's ports or, if it lists none, its image's. */
export function addEndpoints(draft: ServiceDraft, plans: readonly Plan[]): void {
  if (draft.container.endpoints?.length && !draft.plan.isOneShot && isWorker(draft, plans)) {
    draft.container.endpoints = [];
    draft.reasons.push("Has no endpoint: its Dockerfile's ports are taken to be another service's.");
    return;
  }
  const known = endpointsOfImage(draft);
  const ports = draft.plan.isOneShot ? [] : usablePorts(draft, known);
  const nameOf = (protocol: string | undefined, port: number): string =>
    `${protocol === 'udp' ? 'udp' : 'port'}-${port}`;
  const endpoints: Endpoint[] = [];
  for (const port of ports) {
    const name = nameOf(port.protocol, port.target);
    if (endpoints.some((each) => each.name === name)) continue;
    const kind = kindOf(
      port,
      known.find(({ targetPort }) => targetPort === port.target),
      ports.length === 1,
    );
    endpoints.push({ name, targetPort: port.target, ...kind, attributes: localPortOf(draft, port) });
  }
  const web = endpoints.find(({ exposure }) => !exposure);
  if (web) web.name = 'http';
  const unpublished = known.map((each): Endpoint => ({ ...each, exposure: each.exposure ?? 'internal' }));
  draft.container.endpoints = endpoints.length > 0 || draft.plan.isOneShot ? endpoints : unpublished;
}
