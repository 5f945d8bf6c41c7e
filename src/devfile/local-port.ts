import type { Endpoint } from './model.js';

/** On an endpoint: the port of this machine that a watch forwards to it, if that port is free. */
export const LOCAL_PORT = 'dev.odo.local-port';

export function isLocalPort(value: unknown): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= 65535;
}

export function preferredPortOf({ attributes }: Endpoint): number | undefined {
  const port = attributes?.[LOCAL_PORT];
  return isLocalPort(port) ? port : undefined;
}
