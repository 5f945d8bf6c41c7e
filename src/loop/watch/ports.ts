import { isIP } from 'node:net';
import { UserError } from '../../base/errors.js';
import type { Devfile, Endpoint } from '../../devfile/model.js';
import { endpointsOf } from '../../devfile/query.js';
import { isDebugEndpoint } from '../../base/names.js';

export interface PortOptions {
  /** `LOCAL:PORT` or `LOCAL:CONTAINER:PORT`. */
  portForward?: string[];
  randomPorts?: boolean;
  address?: string;
}

export interface WantedPort extends Endpoint {
  container: string;
  isDebug: boolean;
  /** Absent: any free one. */
  localPort?: number;
}

export function endpointUrl({ protocol = 'http', path = '' }: Endpoint, address: string, port: number): string {
  const host = isIP(address) === 6 ? `[${address}]` : address;
  return `${protocol}://${host}:${port}${path && !path.startsWith('/') ? '/' : ''}${path}`;
}

/** Some dev servers accept WebSockets only from the origin `localhost`, so links use that name. */
export const LOCALHOST = 'localhost';

/** Whether the ports are to answer at `localhost`, which may resolve to either loopback address. */
export function usesLocalhost({ address = LOCALHOST }: PortOptions): boolean {
  return address === LOCALHOST;
}

export function listenAddress({ address = '127.0.0.1' }: PortOptions): string {
  if (address === LOCALHOST) return '127.0.0.1';
  if (isIP(address)) return address;
  throw new UserError(`--address ${address} is not an IP address.`, {
    hint: 'Give one such as 127.0.0.1, or localhost.',
  });
}

function assign(ports: WantedPort[], mapping: string): void {
  const refuse = (why: string, hint?: string): UserError =>
    new UserError(`--port-forward ${mapping}: ${why}`, { hint });
  const [, local, container, remote] = /^(\d+):(?:([^:]+):)?(\d+)$/.exec(mapping) ?? [];
  const localPort = Number(local);
  if (!(localPort >= 1 && localPort <= 65535)) {
    throw refuse(
      'this is not a port mapping.',
      'Write LOCAL:PORT or LOCAL:CONTAINER:PORT, with ports from 1 to 65535.',
    );
  }
  const [port, other] = ports.filter(
    (each) => each.targetPort === Number(remote) && (container ?? each.container) === each.container,
  );
  const known = ports.map((each) => `${each.container}:${each.targetPort}`).join(', ') || 'none';
  if (!port) throw refuse('no endpoint has that port.', `The endpoints are: ${known}.`);
  if (other) throw refuse('several containers have that port.', 'Name one: LOCAL:CONTAINER:PORT.');
  if (port.localPort) throw refuse('that port is mapped twice.');
  if (ports.some((each) => each.localPort === localPort)) throw refuse(`local port ${localPort} is used twice.`);
  port.localPort = localPort;
}

/** One entry for each port of each container. Debug endpoints count only when debugging. */
export function wantedPorts(devfile: Devfile, debug: boolean, options: PortOptions): WantedPort[] {
  const ports = new Map<string, WantedPort>();
  for (const endpoint of endpointsOf(devfile)) {
    const key = `${endpoint.container}:${endpoint.targetPort}`;
    if (!ports.has(key)) ports.set(key, { ...endpoint, isDebug: isDebugEndpoint(endpoint) });
  }
  for (const mapping of options.portForward ?? []) assign([...ports.values()], mapping);
  return [...ports.values()].filter(({ isDebug }) => debug || !isDebug);
}
