/** What the open ports say about a command that runs. */
import type { Health } from '../../base/health.js';
import { THE_CONTAINER, type ProgramRun } from '../../remote/health.js';
import type { ContainerFacts, HealthFacts, Inside, Listener, WantedEndpoint } from './facts.js';

/** A command that has run this long did not fail to start. The supervisor uses the same figure. */
export const STEADY_SECONDS = 10;
/** Ports from here up are picked by the system, for workers, JMX and the like. */
const FIRST_EPHEMERAL_PORT = 32768;
/** The defaults of Node.js, the JVM, debugpy and Delve. */
const DEBUGGER_PORTS = [9229, 5005, 5678, 2345];

export interface PortVerdict {
  health: Health;
  /** Whether the command itself has opened an endpoint's port. */
  isOpen: boolean;
}

function listed(ports: { port: number }[]): string {
  const numbers = [...new Set(ports.map(({ port }) => port))];
  return `${numbers.length > 1 ? 'ports' : 'port'} ${numbers.join(', ')}`;
}

const fits = (listener: Listener, { port, protocol }: WantedEndpoint): boolean =>
  listener.port === port && listener.protocol === protocol;

function serving(what: string, open: WantedEndpoint[], closed: WantedEndpoint[], own: Listener[]): Health {
  const shutIn = open.filter((it) => it.isExposed && own.every((each) => !fits(each, it) || each.loopback));
  if (shutIn.length === 0) {
    const rest = closed.length > 0 ? ` Nothing listens on ${listed(closed)}.` : '';
    return { status: 'serving', reason: `${what} listens on ${listed(open)}.${rest}` };
  }
  return {
    status: 'serving',
    cause: 'loopback',
    reason: `${what} listens on ${listed(shutIn)} of the container's loopback only, which a Service or URL cannot reach.`,
    hint: 'Make it listen on 0.0.0.0.',
  };
}

function wrongPort(what: string, { name, port, movedFrom }: WantedEndpoint, actual: Listener[]): Health {
  const wanted = movedFrom ? `was given port ${port} in place of ${movedFrom}` : `is port ${port}`;
  const other = actual.find((each) => each.port !== movedFrom)?.port;
  return {
    status: 'starting',
    cause: 'wrong-port',
    reason: `The endpoint "${name}" ${wanted}, but ${what.replace(/^T/, 't')} listens on ${listed(actual)}.`,
    hint: other
      ? `Run \`odo config set Ports ${name}=${other}\`, or make the application listen on ${movedFrom ? '$PORT' : port}.`
      : 'Make the application listen on $PORT.',
  };
}

export function judgePorts(
  { id, ageSeconds }: ProgramRun,
  { endpoints }: ContainerFacts,
  { listeners, programs, debugPort }: Inside,
  { containers }: HealthFacts,
): PortVerdict {
  const what = `The command "${id}"`;
  const notOpen = (health: Health): PortVerdict => ({ health, isOpen: false });
  if (!listeners) return notOpen({ status: 'serving', reason: `${what} runs. This system does not show its ports.` });

  const own = listeners.filter(({ holder }) => holder === id || holder === THE_CONTAINER);
  const siblings = listeners.filter(({ holder }) => holder !== id && programs.some((other) => other.id === holder));
  const isIn = (some: Listener[]) => (endpoint: WantedEndpoint) => some.some((each) => fits(each, endpoint));
  const wanted = endpoints.filter((each) => !each.isDebug && (isIn(own)(each) || !isIn(siblings)(each)));
  const open = wanted.filter(isIn(own));
  const closed = wanted.filter((each) => !isIn(listeners)(each));
  if (open.length > 0) return { health: serving(what, open, closed, own), isOpen: true };
  const [first] = wanted;
  if (!first) return notOpen({ status: 'serving', reason: `${what} runs, and has no endpoint of its own.` });

  // That may be a proxy in front of the application, or the reason why it is about to fail.
  const taken = wanted.filter(isIn(listeners));
  if (taken.length > 0) {
    const reason = `${what} runs, but it is another container or program that listens on ${listed(taken)}.`;
    return notOpen({ status: ageSeconds >= STEADY_SECONDS ? 'serving' : 'starting', reason });
  }

  const declared = containers.flatMap((container) => container.endpoints);
  const debugPorts = [debugPort, ...DEBUGGER_PORTS, ...declared.filter((it) => it.isDebug).map((it) => it.port)];
  const tcp = own.filter(({ protocol }) => protocol === 'tcp');
  const debugging = tcp.filter(({ port }) => debugPorts.includes(port));
  const others = tcp.filter((each) => !debugging.includes(each) && !declared.some((it) => fits(each, it)));
  const chosen = others.filter(({ port }) => port < FIRST_EPHEMERAL_PORT);
  const expected = wanted.find(({ protocol }) => protocol === 'tcp');
  if (expected && chosen.length > 0) return notOpen(wrongPort(what, expected, chosen));

  const reason = `${what} runs, but has not opened ${listed(wanted)}.`;
  if (debugging.length === 0) return notOpen({ status: 'starting', reason });
  return notOpen({
    status: 'starting',
    cause: 'debugger',
    reason: `${reason} It may be waiting for a debugger on ${listed(debugging)}.`,
  });
}
