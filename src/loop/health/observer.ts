import { setTimeout as delay } from 'node:timers/promises';
import { Backoff } from '../../base/backoff.js';
import { messageOf } from '../../base/errors.js';
import type { CommandHealth, ComponentHealth } from '../../base/health.js';
import { eachLine } from '../../base/lines.js';
import { poll } from '../../base/poll.js';
import { podWith } from '../../objects/pods.js';
import type { ContainerRef, ContainerState, Platform, PodState } from '../../platform/platform.js';
import { healthScript, parseHolders, parseReport, THE_CONTAINER } from '../../remote/health.js';
import type { ContainerReport, Holders, ProgramRun } from '../../remote/health.js';
import { programName } from '../../remote/programs.js';
import { decideHealth } from './decide.js';
import type { ContainerFacts, HealthFacts, Inside, Listener, WantedContainer, WantedEndpoint } from './facts.js';
import { lastEnding } from './last-lines.js';
import { STEADY_SECONDS } from './ports.js';
import { pythonReloaderGaveUp } from './reloaders.js';

export interface ObserverOptions {
  platform: Platform;
  containers: WantedContainer[];
  signal: AbortSignal;
  /** Runs a script of `sh`, and returns its lines. */
  run: (target: ContainerRef, script: string) => Promise<string[]>;
  /** A container that cannot be entered then has the health `unknown`. Otherwise the look fails. */
  tolerant?: boolean;
  /** Rewrites a line of a container's log for the user. */
  show?: (container: string, line: string) => string;
}

export interface Observation {
  health: ComponentHealth;
  facts: HealthFacts;
}

const LOG_LINES = 300;
/** The log reaches us by another way than the command's status, and may be a moment behind. */
const LOG_LAG_MS = 1000;
/** After a push, a reloader's last line is still about the previous files for a moment. */
const FIRST_LOG_READ_MS = 2000;
const LONGEST_LOG_PAUSE_MS = 30_000;

interface Memory {
  holders?: Holders;
  /** The sockets and runs that `holders` was read for. */
  holdersOf?: string;
  log?: string[];
  /** The runs that `log` was read for. */
  logOf?: string;
  /** Whether the last log that was read showed a Python reloader with no child. It outlasts `log`. */
  hadGivenUp?: boolean;
}

const runsOf = (programs: ProgramRun[]): string => programs.map(({ pid, status }) => `${pid} ${status}`).join();

/** Whether a command that runs may have lost its application, which only the log would tell. */
const isInDoubt = ({ pythonParents = [] }: Inside, commands: CommandHealth[]): boolean =>
  commands.some(({ id, status }) => status === 'starting' || (status === 'serving' && pythonParents.includes(id)));

/** The platform's clock may be ahead of ours. */
export const isRetrying = ({ restartedAt = '' }: ContainerState): boolean =>
  Math.abs(Date.now() - Date.parse(restartedAt)) < STEADY_SECONDS * 1000;

/** Gathers the facts of a component's health. It remembers enough to make a repeated look cheap. */
export class HealthObserver {
  private readonly memory = new Map<string, Memory>();
  private readonly logPauses = new Backoff(FIRST_LOG_READ_MS, LONGEST_LOG_PAUSE_MS);
  private nextLogRead = 0;

  constructor(private readonly options: ObserverOptions) {}

  /** Call it when files or commands have changed, so that old lines of the log are not taken for new ones. */
  forgetLogs(): void {
    for (const memory of this.memory.values()) memory.log = memory.logOf = undefined;
    this.logPauses.reset();
    this.nextLogRead = performance.now() + this.logPauses.next();
  }

  /** Has the next look read the logs that it needs. */
  expireLogs(): void {
    this.nextLogRead = 0;
  }

  async look(pods: readonly PodState[], obstacle?: string): Promise<Observation> {
    const refOf = (container: string): ContainerRef | undefined => {
      const pod = podWith(pods, container);
      return pod && { pod, container };
    };
    const containers = await Promise.all(this.options.containers.map((each) => this.examine(each, refOf(each.name))));
    const facts = { containers, obstacle };
    const { commands } = decideHealth(facts);
    const commandsOf = (name: string): CommandHealth[] => commands.filter(({ container }) => container === name);
    const isLogDue = performance.now() >= this.nextLogRead;
    if (isLogDue && containers.some(({ name, inside }) => inside && isInDoubt(inside, commandsOf(name)))) {
      this.nextLogRead = performance.now() + this.logPauses.next();
    }
    for (const { name, inside } of containers) {
      const target = refOf(name);
      if (!inside || !target) continue;
      inside.log = await this.logFor(target, inside, commandsOf(name), isLogDue);
      inside.isReloading = !inside.log && this.memoryOf(target).hadGivenUp;
    }
    return { health: decideHealth(facts), facts };
  }

  private memoryOf({ pod, container }: ContainerRef): Memory {
    const key = `${pod.uid} ${container}`;
    const memory = this.memory.get(key) ?? {};
    this.memory.set(key, memory);
    return memory;
  }

  private async examine(wanted: WantedContainer, target: ContainerRef | undefined): Promise<ContainerFacts> {
    const state = target?.pod.containers.find(({ name }) => name === wanted.name);
    if (!target || !state?.running) return { ...wanted, state };
    const endpoints = await Promise.all(wanted.endpoints.map((endpoint) => this.placed(endpoint, target.pod)));
    const facts = { ...wanted, endpoints, state, isRetrying: isRetrying(state) };
    try {
      return wanted.isExamined ? { ...facts, inside: await this.lookInside(facts, target) } : facts;
    } catch (error) {
      if (!this.options.tolerant) throw error;
      return { ...facts, failure: messageOf(error) };
    }
  }

  /** Where all share this machine's ports, the application may have been given another. */
  private async placed(endpoint: WantedEndpoint, pod: PodState): Promise<WantedEndpoint> {
    const { platform } = this.options;
    if (platform.can.isolateNetworks) return endpoint;
    const port = (endpoint.protocol === 'tcp' && (await platform.publishedPort(pod, endpoint.port))) || endpoint.port;
    return { ...endpoint, port, isExposed: false, movedFrom: port === endpoint.port ? undefined : endpoint.port };
  }

  private async read(target: ContainerRef, withHolders: boolean): Promise<[ContainerReport, string[]]> {
    for (let attempt = 1; ; attempt++) {
      const lines = await this.options.run(target, healthScript(withHolders));
      const report = parseReport(lines);
      if (report.isWhole || attempt === 3) return [report, lines];
    }
  }

  private async lookInside({ commands, endpoints }: ContainerFacts, target: ContainerRef): Promise<Inside> {
    const memory = this.memoryOf(target);
    const keyOf = ({ sockets = [], programs }: ContainerReport): string =>
      `${runsOf(programs)} ${sockets.map(({ inode }) => inode).join()}`;
    let [report] = memory.holders ? await this.read(target, false) : [];
    if (!report || keyOf(report) !== memory.holdersOf) {
      const [fresh, lines] = await this.read(target, true);
      report = fresh;
      Object.assign(memory, { holders: parseHolders(lines), holdersOf: keyOf(fresh) });
    }
    const idOf = (name: string): string => commands?.find((id) => programName({ id }) === name) ?? name;
    const listeners = report.sockets?.map(({ inode, ...socket }): Listener => {
      const holder = memory.holders?.known.get(inode) ?? memory.holders?.hidden;
      return { ...socket, holder: holder && idOf(holder) };
    });
    return {
      ...report,
      programs: report.programs.map((program) => ({ ...program, id: idOf(program.id) })),
      pythonParents: memory.holders?.pythonParents?.map(idOf),
      listeners: listeners ?? (await this.askHost(endpoints, target.pod)),
    };
  }

  /** For `local` on a system with neither `/proc` nor `lsof`. It cannot tell whose port it is, or find a wrong one. */
  private async askHost(endpoints: WantedEndpoint[], pod: PodState): Promise<Listener[] | undefined> {
    const { platform } = this.options;
    if (platform.can.isolateNetworks) return undefined;
    // A debugger's port may take a single connection, and a UDP port gives no answer.
    const tries = endpoints
      .filter(({ isDebug }) => !isDebug)
      .map(async ({ port, protocol, movedFrom = port }): Promise<Listener[]> => {
        const socket = protocol === 'tcp' && (await platform.connect(pod, movedFrom).catch(() => undefined));
        if (socket) socket.destroy();
        return socket === undefined ? [] : [{ port, protocol, loopback: false, holder: THE_CONTAINER }];
      });
    return (await Promise.all(tries)).flat();
  }

  private async logFor(
    target: ContainerRef,
    inside: Inside,
    commands: CommandHealth[],
    isDue: boolean,
  ): Promise<string[] | undefined> {
    const memory = this.memoryOf(target);
    const ended = commands.filter(({ status }) => status === 'crashed' || status === 'exited');
    const isDoubtful = isInDoubt(inside, commands);
    if (ended.length === 0 && !isDoubtful) return (memory.log = memory.logOf = undefined);
    const runs = runsOf(inside.programs);
    if (memory.logOf !== runs) memory.log = undefined;
    if ((ended.length > 0 && !memory.log) || (isDoubtful && isDue)) {
      const { signal } = this.options;
      const hasNotes = (log: string[]): boolean =>
        ended.every(({ id, exitCode }) => {
          const ending = lastEnding(log, id);
          return exitCode === undefined || ending?.exitCode === exitCode;
        });
      // An earlier run may have left the same note, so the log gets a moment in any case.
      if (ended.length > 0) await delay(50, undefined, { signal });
      memory.log = await poll({ signal }, LOG_LAG_MS, () => this.readLog(target), hasNotes).catch(() => []);
      if (ended.length === 0 && pythonReloaderGaveUp(memory.log)) {
        // Django may be silent for seconds after a restart, and the crash is then that of the run before.
        const ageSeconds = Math.max(...inside.programs.map((program) => program.ageSeconds));
        memory.log = await this.readLog(target, new Date(Date.now() - (ageSeconds + 1) * 1000)).catch(() => []);
      }
      memory.logOf = runs;
      memory.hadGivenUp = pythonReloaderGaveUp(memory.log);
    }
    return memory.log;
  }

  private async readLog(target: ContainerRef, since?: Date): Promise<string[]> {
    const { platform, signal, show } = this.options;
    const lines: string[] = [];
    const log = await platform.logs(target, { tailLines: LOG_LINES, since, signal });
    await eachLine(log, (line) => lines.push(show?.(target.container, line) ?? line));
    return lines;
  }
}
