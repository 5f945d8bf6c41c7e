import type { Endpoint } from '../../devfile/model.js';
import type { Findings } from '../../devfile/findings.js';
import type { Stage } from './stage.js';

const MAX_RANGE = 10;
const PORT_IN_COMMAND = /(?:--port[ =]|-p |\bPORT=|\.port=|(?:0\.0\.0\.0|\[::\]|[ =']):|runserver )(\d{2,5})\b/;
/** Debuggers, which must not get a public URL. */
export const DEBUG_PORTS = [5005, 5678, 5858, 9229, 9230, 2345];
export const NOT_HTTP_PORTS = [22, 1883, 3306, 5432, 5672, 6379, 11211, 27017, 50051];

const USUAL_PORTS: [RegExp, number][] = [
  [/\b(uvicorn|gunicorn|hypercorn|daphne|runserver|fastapi (run|dev))\b/, 8000],
  [/\bflask\b.* run\b/, 5000],
  [/\b(rails s(erver)?|next start)\b/, 3000],
  [/\bstreamlit run\b/, 8501],
];

interface Port {
  number: number;
  isUdp?: boolean;
}

function exposedPorts({ ports, base, position }: Stage, findings: Findings): Port[] {
  const inherited = (base.ports ?? []).map((text) => ({ text, position }));
  return (ports.length > 0 ? ports : inherited).flatMap(({ text, position }) => {
    const [, first, last = first, protocol = 'tcp'] = /^(?:.*:)?(\d+)(?:-(\d+))?(?:\/(\w+))?$/.exec(text) ?? [];
    const [from, to] = [Number(first), Number(last)];
    if (!(from > 0 && from <= to && to <= 65535)) {
      findings.error(position, `"${text}" is not a port.`, 'Write it as 8080, 53/udp or 7000-7002.');
    } else if (!/^(tcp|udp)$/i.test(protocol) || to - from >= MAX_RANGE) {
      const why = to - from >= MAX_RANGE ? 'it is a large range' : 'an endpoint is TCP or UDP';
      findings.warn(position, `EXPOSE ${text} is left out, because ${why}.`);
    } else {
      return Array.from({ length: to - from + 1 }, (_, at) => ({ number: from + at, isUdp: /udp/i.test(protocol) }));
    }
    return [];
  });
}

/** The first port that the stage or its base image exposes. */
export function firstPort({ ports, base }: Stage): number | undefined {
  return Number.parseInt(ports[0]?.text ?? base.ports?.[0] ?? '') || undefined;
}

/** The port that the command or a variable names. */
export function statedPort(stage: Stage, commandLine: string): number | undefined {
  const env = new Map([...Object.entries(stage.base.env ?? {}), ...stage.env]);
  const urls = /:(\d+)/.exec(env.get('ASPNETCORE_URLS') ?? '')?.[1] ?? env.get('ASPNETCORE_HTTP_PORTS');
  const port = Number(PORT_IN_COMMAND.exec(commandLine)?.[1] ?? env.get('PORT') ?? env.get('FLASK_RUN_PORT') ?? urls);
  return port > 0 && port <= 65535 ? port : undefined;
}

/** The port that a well-known server takes when it is given none. */
export function usualPort(commandLine: string): number | undefined {
  return USUAL_PORTS.find(([server]) => server.test(commandLine))?.[1];
}

/** @param guess gives the port of a stage that exposes none */
export function endpointsOf(stage: Stage, guess: () => number | undefined, findings: Findings): Endpoint[] {
  const exposed = exposedPorts(stage, findings);
  const guessed = exposed.length === 0 ? guess() : undefined;
  const ports: Port[] = guessed ? [{ number: guessed }] : exposed;
  const speaksOther = stage.base.kind === 'service' || /^php.*fpm/.test(stage.image);
  const endpoints = new Map<string, Endpoint>();
  for (const { number: targetPort, isUdp } of ports) {
    const key = `${isUdp ? 'udp' : 'port'}-${targetPort}`;
    if (endpoints.has(key)) continue;
    const isTaken = (name: string): boolean => [...endpoints.values()].some((endpoint) => endpoint.name === name);
    if (isUdp) endpoints.set(key, { name: key, targetPort, protocol: 'udp', exposure: 'internal' });
    else if (DEBUG_PORTS.includes(targetPort) && ports.length > 1) {
      endpoints.set(key, { name: isTaken('debug') ? `debug-${targetPort}` : 'debug', targetPort, exposure: 'none' });
    } else if (speaksOther || NOT_HTTP_PORTS.includes(targetPort)) {
      endpoints.set(key, { name: key, targetPort, protocol: 'tcp', exposure: 'internal' });
    } else endpoints.set(key, { name: isTaken('http') ? key : 'http', targetPort });
  }
  return [...endpoints.values()];
}
