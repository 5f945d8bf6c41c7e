import { CLEAR_BUILD_NOTE, NOTE_BUILD_RUNNING } from '../remote/build-note.js';
import { appendToNote, MARK_FIRST_SYNC, writeNote, type NoteName } from '../remote/notes.js';
import { STOP_ALL } from '../remote/programs.js';
import { execsIn, type ExecAction } from './actions.js';
import type { CommandPlan } from './command-plan.js';
import { commandKey, startedNote, type Connection } from './connection.js';
import { listedCommands, skippedCommands } from './decide.js';
import { housekeeping, type Runner, type Task } from './runner.js';

/** Whether the containers have built and started the files with this token. */
export function isCurrent(plan: CommandPlan, connection: Connection, token: string): boolean {
  const { built, serving, awaitingPostStart, upToDate } = connection;
  const listedAreDone = listedCommands(plan).every((action) => upToDate.commands.has(action));
  return built === `${token}:${plan.key}` && serving && awaitingPostStart.size === 0 && listedAreDone;
}

/** The commands that follow a sync, each with the notes that record its success. */
export function pushTasks(
  plan: CommandPlan,
  connection: Connection,
  runner: Runner,
  { token, forceBuild }: { token: string; forceBuild?: boolean },
): Task[] {
  const { postStart, build, run, servers, key, home = '' } = plan;
  const { instances, awaitingPostStart, upToDate } = connection;
  const note = (name: NoteName, text: string, onDone: () => void): Task =>
    housekeeping(home, writeNote(name, text), onDone);

  const builtBefore = connection.serving && connection.built.endsWith(`:${key}`);
  const skipped = skippedCommands(plan, { upToDate: upToDate.commands, builtBefore, forceBuild });
  const listed = listedCommands(plan);
  // Whatever is about to run leaves the note first, so that it runs again if this push fails or is cancelled.
  const kept = listed.filter((action) => skipped.has(action));
  const keptText = [token, ...kept.map((action) => commandKey(action, instances))].join('\n');
  const noteKept = note('up-to-date', keptText, () => Object.assign(upToDate, { token, commands: new Set(kept) }));
  const expand = (action: ExecAction, tasks: Task[]): Task[] => {
    if (skipped.has(action)) return action.supervised ? [runner.revive(action)] : [];
    if (!action.whenChanged) return tasks;
    const script = appendToNote('up-to-date', commandKey(action, instances));
    return [...tasks, housekeeping(home, script, () => upToDate.commands.add(action))];
  };

  const starting = [
    ...(plan.syncs ? [housekeeping(home, MARK_FIRST_SYNC)] : []),
    ...runner.tasksOf(postStart, ({ exec }, tasks) => (awaitingPostStart.has(exec.component) ? tasks : [])),
    note('started', startedNote(plan, instances), () => {
      connection.started = true;
      awaitingPostStart.clear();
    }),
  ];
  const hosts = [...new Set(servers.map(({ exec }) => exec.component))];
  const stops = connection.hosts.filter((host) => !hosts.includes(host)).map((host) => housekeeping(host, STOP_ALL));
  const moved = hosts.join(' ') !== connection.hosts.join(' ');
  const built = `${token}:${key}`;
  const builds =
    awaitingPostStart.size > 0 || execsIn([...build, ...run]).some((each) => !each.supervised && !skipped.has(each));
  return [
    ...(builds ? [housekeeping(home, NOTE_BUILD_RUNNING, () => (connection.building = true))] : []),
    ...(listed.length > 0 ? [noteKept] : []),
    // A forced build that fails must not leave the note of an earlier one that succeeded.
    ...(connection.built === built ? [note('built', `:${key}`, () => (connection.built = `:${key}`))] : []),
    ...(connection.started && awaitingPostStart.size === 0 ? [] : starting),
    ...runner.tasksOf(build, expand),
    ...stops,
    ...(moved ? [note('hosts', hosts.join(' '), () => (connection.hosts = hosts))] : []),
    ...runner.tasksOf(run, expand),
    housekeeping(home, `${writeNote('built', built)} && ${CLEAR_BUILD_NOTE}`, () =>
      Object.assign(connection, { built, serving: true, building: false }),
    ),
  ];
}
