import { shortHash } from '../base/names.js';
import type { Channel } from '../remote/channel.js';
import { PRINT_INSTANCE, readNote, valueIn, valuesIn } from '../remote/notes.js';
import { LIST_PROGRAMS, parsePrograms, programName } from '../remote/programs.js';
import { execsIn, type ExecAction } from './actions.js';
import type { CommandPlan } from './command-plan.js';
import type { Containers } from './containers.js';
import { listedCommands } from './decide.js';

/** The open channels of a push, and the containers' notes about earlier pushes, kept up to date since. */
export interface Connection {
  containers: Containers;
  /** The first one leads to the plan's home container. */
  channels: Channel[];
  /** Of the source folder, when the channels were opened. */
  description: string[];
  /** For each container, a word that changes when it restarts. */
  instances: Map<string, string>;
  /** Whether the pod has had its first `postStart` event. */
  started: boolean;
  /** The containers whose `postStart` commands have yet to succeed. */
  awaitingPostStart: Set<string>;
  built: string;
  /** The containers that were last given an application to run. */
  hosts: string[];
  serving: boolean;
  /** Whether this connection has noted that it runs a build, and not yet how that ended. */
  building?: boolean;
  /** The commands with `when-changed` that need not run while the synced files have this token. */
  upToDate: { token: string; commands: Set<ExecAction> };
}

/** A restarted container has lost what a build installed in it, while the supervisor resumes the application. */
export function commandKey({ id, exec, whenChanged, supervised }: ExecAction, instances: Map<string, string>): string {
  return shortHash(JSON.stringify([id, exec, whenChanged, supervised || instances.get(exec.component)]), 12);
}

const containersOf = (actions: ExecAction[]): string[] => [...new Set(actions.map(({ exec }) => exec.component))];

/** A word that differs when the container's `postStart` commands are edited. */
function postStartWord({ postStart }: CommandPlan, container: string): string {
  const commands = execsIn(postStart).filter(({ exec }) => exec.component === container);
  return `${container}=${shortHash(JSON.stringify(commands.map(({ exec }) => [exec.commandLine, exec.workingDir, exec.env])))}`;
}

/** The text of the `started` note once all `postStart` commands have succeeded. */
export function startedNote(plan: CommandPlan, instances: Map<string, string>): string {
  const containers = containersOf(execsIn(plan.postStart));
  return ['yes', ...containers.flatMap((name) => [instances.get(name), postStartWord(plan, name)])].join(' ');
}

function awaitingPostStart(plan: CommandPlan, note: string, instances: Map<string, string>): string[] {
  const noted = note.split(' ');
  // An earlier release noted only the instance.
  const isEdited = (name: string): boolean =>
    noted.some((word) => word.startsWith(`${name}=`) && word !== postStartWord(plan, name));
  return containersOf(execsIn(plan.postStart)).filter(
    (name) => !noted.includes(instances.get(name) ?? '') || isEdited(name),
  );
}

/** Opens the channels that are not open yet and reads the notes, in one round trip. */
export async function openConnection(containers: Containers, plan: CommandPlan, describe: string): Promise<Connection> {
  const { home, servers, syncs, postStart } = plan;
  const listed = listedCommands(plan);
  const notes = (['started', 'built', 'hosts', 'up-to-date'] as const).map(readNote);
  const greeting = [...(syncs ? [describe] : []), ...notes, PRINT_INSTANCE, LIST_PROGRAMS].join('; ');
  const names = [
    ...new Set([...(home ? [home] : []), ...containersOf([...servers, ...listed, ...execsIn(postStart)])]),
  ];
  const answers = await Promise.all(names.map((name) => containers.greet(name, greeting))).catch((error: unknown) => {
    containers.close();
    throw error;
  });
  const linesOf = (name: string): string[] => answers[names.indexOf(name)]?.[1] ?? [];
  const lines = answers[0]?.[1] ?? [];
  const instances = new Map(names.map((name) => [name, `${name}:${valueIn(linesOf(name), 'instance')}`]));
  const isServing = (server: ExecAction): boolean =>
    parsePrograms(linesOf(server.exec.component)).some(
      ({ id, status }) => id === programName(server) && status !== 'crashed',
    );
  const [token = '', ...keys] = valuesIn(lines, 'up-to-date');
  return {
    containers,
    channels: answers.map(([each]) => each),
    description: lines,
    instances,
    started: valueIn(lines, 'started') !== '',
    awaitingPostStart: new Set(awaitingPostStart(plan, valueIn(lines, 'started'), instances)),
    built: valueIn(lines, 'built'),
    hosts: valueIn(lines, 'hosts').split(' ').filter(Boolean),
    serving: servers.every(isServing),
    upToDate: { token, commands: new Set(listed.filter((action) => keys.includes(commandKey(action, instances)))) },
  };
}
