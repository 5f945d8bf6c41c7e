import { UserError } from '../base/errors.js';
import { isDebugEndpoint } from '../base/names.js';
import { didYouMean } from '../base/suggest.js';
import type {
  CommandBase,
  Container,
  Devfile,
  DevfileCommand,
  DevfileComponent,
  Endpoint,
  GroupKind,
} from './model.js';

export type ContainerComponent = DevfileComponent & { container: Container };

export function containersOf(devfile: Devfile): ContainerComponent[] {
  return (devfile.components ?? []).filter((component): component is ContainerComponent => !!component.container);
}

export function endpointsOf(devfile: Devfile): (Endpoint & { container: string })[] {
  return containersOf(devfile).flatMap(({ name, container }) =>
    (container.endpoints ?? []).map((endpoint) => ({ ...endpoint, container: name })),
  );
}

export function mountsSources(container: Container): boolean {
  return container.mountSources ?? !container.dedicatedPod;
}

export function groupOf(command: DevfileCommand): CommandBase['group'] {
  return (command.exec ?? command.composite ?? command.apply)?.group;
}

export function findCommand(devfile: Devfile, id: string): DevfileCommand {
  const commands = devfile.commands ?? [];
  // A converted devfile 1.0 command keeps its original name as its label.
  const found =
    commands.find((command) => command.id === id.toLowerCase()) ?? commands.find(({ exec }) => exec?.label === id);
  if (found) return found;
  const ids = commands.map((command) => command.id);
  throw new UserError(`The devfile has no command "${id}".`, {
    hint: didYouMean(id, ids) ?? (ids.length > 0 ? `Its commands are: ${ids.join(', ')}.` : undefined),
  });
}

/** The command that `id` names, else the group's default, else its first. */
export function selectCommand(devfile: Devfile, kind: GroupKind, id?: string): DevfileCommand | undefined {
  if (id) {
    const command = findCommand(devfile, id);
    const actual = groupOf(command)?.kind ?? kind;
    if (actual === kind) return command;
    throw new UserError(`Command "${command.id}" is in the ${actual} group, not in the ${kind} group.`, {
      hint: `Name a ${kind} command, or one that has no group.`,
    });
  }
  const members = (devfile.commands ?? []).filter((command) => groupOf(command)?.kind === kind);
  return members.find((command) => groupOf(command)?.isDefault) ?? members[0];
}

/** The commands from the outermost composite down to a leaf. `isLast` means that its composite runs nothing after it. */
export type CommandPath = { command: DevfileCommand; isLast: boolean }[];

export interface CommandVisitor<T> {
  leaf(command: DevfileCommand, path: CommandPath): T[];
  /** Combines the members of a parallel composite. Without it they follow one another. */
  parallel?(members: T[][]): T[];
}

/** Expands nested composite commands into a list of whatever the visitor makes of them. */
export function walkCommand<T>(devfile: Devfile, root: DevfileCommand, visitor: CommandVisitor<T>): T[] {
  const walk = (command: DevfileCommand, path: CommandPath): T[] => {
    if (!command.composite) return visitor.leaf(command, path);
    const { commands: ids = [], parallel = false } = command.composite;
    const members = ids.map((id, index) => {
      const member = findCommand(devfile, id);
      return walk(member, [...path, { command: member, isLast: parallel || index === ids.length - 1 }]);
    });
    return parallel && visitor.parallel ? visitor.parallel(members) : members.flat();
  };
  return walk(root, [{ command: root, isLast: true }]);
}

/** The `exec` and `apply` commands that a command runs, in order. */
export function leafCommands(devfile: Devfile, command: DevfileCommand): DevfileCommand[] {
  return walkCommand(devfile, command, { leaf: (leaf) => [leaf] });
}

/** Whether an image or manifest is applied automatically, without an `apply` command. */
export function isAutomatic(devfile: Devfile, component: DevfileComponent): boolean {
  const stated =
    component.image?.autoBuild ?? (component.kubernetes ?? component.openshift ?? component.helm)?.deployByDefault;
  return stated ?? !devfile.commands?.some((command) => command.apply?.component === component.name);
}

/** The container of the run command, else the first. */
export function runContainer(devfile: Devfile): ContainerComponent | undefined {
  const run = selectCommand(devfile, 'run');
  const name = run && leafCommands(devfile, run).findLast(({ exec }) => exec)?.exec?.component;
  const containers = containersOf(devfile);
  return containers.find((container) => container.name === name) ?? containers[0];
}

export function applicationEndpoints(component: ContainerComponent | undefined): Endpoint[] {
  return (component?.container.endpoints ?? []).filter((endpoint) => !isDebugEndpoint(endpoint));
}
