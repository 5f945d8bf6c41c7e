/** The one place that decides health. It is pure: `observer.ts` gathers the facts. */
import { HEALTH_STATUSES, type CommandHealth, type ComponentHealth, type Health } from '../../base/health.js';
import type { ContainerState } from '../../platform/platform.js';
import type { BuildState, ProgramRun } from '../../remote/health.js';
import type { ContainerFacts, HealthFacts, Inside } from './facts.js';
import { excerpt, lastEnding, latestRun } from './last-lines.js';
import { judgePorts, STEADY_SECONDS, type PortVerdict } from './ports.js';
import { pythonReloaderGaveUp, reloaderGaveUp } from './reloaders.js';

/** How long an application gets to open its port. */
export const START_SECONDS = 60;

/** Of two with the same status, the one with a cause has more to say. */
function worst(all: Health[]): Health | undefined {
  const rank = ({ status, cause }: Health): number => 2 * HEALTH_STATUSES.indexOf(status) + (cause ? 0 : 1);
  return all.toSorted((a, b) => rank(a) - rank(b))[0];
}

/** How a container last ended, in the platform's own words. */
export function describeExit({ lastExit }: ContainerState): string {
  if (!lastExit) return 'ended';
  const { reason, code, message } = lastExit;
  if (reason === 'OOMKilled') return 'was killed for exceeding its memory limit (OOMKilled)';
  const words = [['Error', 'Completed'].includes(reason) ? '' : reason, message].filter(Boolean).join(': ');
  return `ended with status ${code}${words && ` (${words})`}`;
}

function stoppedContainer({ name, state }: ContainerFacts, obstacle: string | undefined): Health {
  if (state?.lastExit) {
    const reason = obstacle ?? `Container "${name}" ${describeExit(state)}.`;
    return { status: 'crashed', reason, exitCode: state.lastExit.code };
  }
  return { status: 'pending', reason: obstacle ?? `Container "${name}" is not running.` };
}

function endedCommand(
  { id, status, exitCode }: ProgramRun,
  { log = [], programs }: Inside,
  isPortOpen: boolean,
): Health {
  const ending = lastEnding(log, id, status === 'crashed' && programs.length === 1);
  const lastLines = ending?.lastLines ?? excerpt(log);
  if (status === 'exited') {
    const daemon = isPortOpen ? ' Something that it left running has the port open.' : '';
    return { status, reason: `The command "${id}" has finished already, with status 0.${daemon}`, exitCode, lastLines };
  }
  // The supervisor forgets the status when it tries again, but the log has it.
  const code = status === 'crashed' ? exitCode : ending?.exitCode;
  const how = code === undefined ? 'has crashed' : `ended with status ${code}`;
  const reason = `The command "${id}" ${how}${ending?.killed ? `: it ${ending.killed}` : ''}.`;
  return { status: 'crashed', reason, exitCode: code, lastLines };
}

/** A command that has crashed stays so until one of the supervisor's tries serves, or has lasted. */
function hasRecovered({ failures, ageSeconds }: ProgramRun, ports: PortVerdict): boolean {
  if (failures === 0 || ports.isOpen) return true;
  return ageSeconds >= (ports.health.status === 'serving' ? STEADY_SECONDS : START_SECONDS);
}

function judgeProgram(program: ProgramRun, container: ContainerFacts, inside: Inside, all: HealthFacts): Health {
  const { id, status, failures, ageSeconds } = program;
  const ports = judgePorts(program, container, inside, all);
  if (status !== 'running' || !hasRecovered(program, ports)) return endedCommand(program, inside, ports.isOpen);
  const { health } = ports;
  const lines = latestRun(inside.log ?? [], id);
  const lastLines = inside.log && excerpt(lines);
  // Uvicorn's reloader keeps the port open for a child that has died.
  const holdsPort = health.status === 'serving' && inside.pythonParents?.includes(id);
  if (health.status === 'serving' ? holdsPort && pythonReloaderGaveUp(lines) : reloaderGaveUp(lines)) {
    const reason = `The application of the command "${id}" has crashed, and its reloader waits for a change.`;
    return { status: 'crashed', reason, lastLines };
  }
  if (holdsPort && inside.isReloading) {
    return { status: 'starting', reason: `The reloader of the command "${id}" is trying again after a crash.` };
  }
  if (health.status === 'serving') {
    if (failures === 0 || ageSeconds >= STEADY_SECONDS) return health;
    return { ...health, cause: 'restarted', reason: `${health.reason} It has just been started again after a crash.` };
  }
  return { ...health, lastLines };
}

function judgeBuild(build: BuildState): Health {
  if (build.state === 'running') return { status: 'building', reason: 'A push is running its commands.' };
  if (build.state !== 'failed') return { status: 'build-failed', reason: 'The last build was interrupted.' };
  const { reason, exitCode, lastLines } = build;
  return { status: 'build-failed', reason, exitCode, lastLines };
}

/** For a component with no run command, whose containers may serve by themselves. */
function judgeWithoutCommands({ containers }: HealthFacts): Health {
  const wanted = containers.flatMap(({ endpoints }) => endpoints).filter(({ isDebug }) => !isDebug);
  const listeners = containers.flatMap(({ inside }) => inside?.listeners ?? []);
  const isImageOnly = containers.every(({ runsOwnProgram }) => runsOwnProgram);
  // A database may listen on loopback while it prepares its first data.
  const open = wanted.find(({ port, protocol, isExposed }) =>
    listeners.some((it) => it.port === port && it.protocol === protocol && !(isImageOnly && isExposed && it.loopback)),
  );
  if (open) return { status: 'serving', reason: `Port ${open.port} is open.` };
  if (isImageOnly && wanted[0]) return { status: 'starting', reason: `Port ${wanted[0].port} is not open yet.` };
  const isPushed = containers.some(({ inside }) => inside?.built) || !containers.some(({ inside }) => inside);
  if (wanted.length === 0 && isPushed) return { status: 'serving', reason: 'Its containers run.' };
  return { status: 'pending', reason: 'No run command has been started.' };
}

function withRestart(health: Health, { name, state }: ContainerFacts): Health {
  if (!state?.restarts || health.status === 'serving') return health;
  return { ...health, reason: `${health.reason} Container "${name}" ${describeExit(state)}, and was restarted.` };
}

/** Last lines are left out, because the times in them differ at each try. */
export function sameHealth(a: ComponentHealth | undefined, b: ComponentHealth | undefined): boolean {
  const text = (health: unknown): string =>
    JSON.stringify(health, (key, value: unknown) => (key === 'lastLines' ? undefined : value));
  return text(a) === text(b);
}

export function decideHealth(facts: HealthFacts): ComponentHealth {
  const { containers, obstacle } = facts;
  const note = containers.map(({ inside }) => inside?.build).find(Boolean);
  const build = note && judgeBuild(note);
  const troubleWith = (container: ContainerFacts): Health | undefined => {
    if (!container.state?.running) return stoppedContainer(container, obstacle);
    if (container.isRetrying && !container.isExamined) {
      const { name, state } = container;
      const reason = `Container "${name}" ${describeExit(state)}, and was restarted.`;
      return { status: 'crashed', reason, exitCode: state.lastExit?.code };
    }
    if (container.failure === undefined) return undefined;
    return { status: 'unknown', reason: `odo cannot look into container "${container.name}": ${container.failure}` };
  };
  const judgeCommand = (id: string, container: ContainerFacts): Health => {
    const { inside } = container;
    const program = inside?.programs.find((each) => each.id === id);
    if (!inside || !program) {
      return troubleWith(container) ?? build ?? { status: 'pending', reason: `The command "${id}" is not started.` };
    }
    const own = withRestart(judgeProgram(program, container, inside, facts), container);
    if (!build) return own;
    return own.status === 'serving' ? { ...build, reason: `${build.reason} The previous version still runs.` } : build;
  };

  const judged = containers.flatMap((container) =>
    (container.commands ?? container.inside?.programs.map(({ id }) => id) ?? []).map((id) => ({
      id,
      container: container.name,
      health: judgeCommand(id, container),
    })),
  );
  const troubles = containers.flatMap((container) => troubleWith(container) ?? []);
  const overall = worst([...judged.map(({ health }) => health), ...troubles]) ?? build ?? judgeWithoutCommands(facts);
  return { ...overall, commands: judged.map(({ health, ...names }): CommandHealth => ({ ...names, ...health })) };
}
