import type { ProjectFolder } from '../../catalog/fit/project.js';
import type { DevfileCommand, EnvVar } from '../../devfile/model.js';
import { UniqueNames } from '../../devfile/unique-names.js';
import { assembleCommands, type BuildLine, type Commands, RUNTIME, serverBehind } from '../commands.js';
import { isDependencyList, purposeOf } from '../dockerfile/purpose.js';
import { isOneProgram, statementsOf } from '../shell-script.js';
import type { Lifecycle, Step } from './lifecycle.js';

const IN_SOURCES = '${PROJECT_SOURCE}';

/** The commands of the hooks, and the ids for the event `postStart`. */
export function hookCommands({ hooks }: Lifecycle, ids: UniqueNames): { commands: DevfileCommand[]; order: string[] } {
  const commandOf = ({ id, commandLine }: Step): DevfileCommand => ({
    id: ids.take(id),
    exec: { component: RUNTIME, workingDir: IN_SOURCES, commandLine },
  });
  const groups = hooks.map(({ id, steps }) => {
    const members = steps.map(commandOf);
    const composite = { commands: members.map((member) => member.id), parallel: true };
    return members.length > 1 ? [...members, { id: ids.take(id), composite }] : members;
  });
  return { commands: groups.flat(), order: groups.map((group) => group.at(-1)!.id) };
}

/** The hooks run once in a pod, so what they install is installed again when a dependency list changes. */
function reinstallation({ hooks }: Lifecycle, project: ProjectFolder): BuildLine[] {
  const installs = hooks
    .flatMap(({ steps }) => steps.flatMap(({ commandLine }) => statementsOf(commandLine)[0]?.text ?? []))
    .filter((first) => isOneProgram(first) && purposeOf(first) === 'install');
  const whenChanged = project.sources().filter((path) => !path.includes('/') && isDependencyList(path));
  if (installs.length === 0 || whenChanged.length === 0) return [];
  return [{ workingDir: IN_SOURCES, commandLine: installs.join(' && '), whenChanged }];
}

/** A run command that starts all the servers of the hooks. */
export function serverCommands(lifecycle: Lifecycle, project: ProjectFolder): Commands {
  const { servers } = lifecycle;
  const build = reinstallation(lifecycle, project);
  const each = servers.map(({ commandLine }) =>
    assembleCommands({ workingDir: IN_SOURCES, commandLine }, build, serverBehind(commandLine, project)),
  );
  if (each.length === 1) return each[0]!;
  const ids = new UniqueNames();
  const members = each.map(({ commands }, index) => {
    const run = commands.at(-1)!;
    return { ...run, id: ids.take(servers[index]!.id), exec: { ...run.exec!, group: undefined } };
  });
  const group = { kind: 'run', isDefault: true } as const;
  const composite = { commands: members.map(({ id }) => id), parallel: true, group };
  const commands = [...each[0]!.commands.slice(0, -1), ...members, { id: 'run', composite }];
  return { commands, reasons: each.flatMap(({ reasons }) => reasons) };
}

export function withCommandEnv(command: DevfileCommand, env: EnvVar[]): DevfileCommand {
  const { exec } = command;
  return exec?.component === RUNTIME ? { ...command, exec: { ...exec, env: [...env, ...(exec.env ?? [])] } } : command;
}
