import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import type { Devfile, DevfileCommand, EventName } from '../devfile/model.js';
import { type ContainerComponent, containersOf, findCommand, leafCommands } from '../devfile/query.js';

/** The container components that share a pod. */
export interface PodGroup {
  /** The container that has this pod to itself. Absent for the main pod. */
  dedicated?: string;
  members: ContainerComponent[];
}

export function eventCommands(devfile: Devfile, event: EventName): DevfileCommand[] {
  return (devfile.events?.[event] ?? []).flatMap((id) => leafCommands(devfile, findCommand(devfile, id)));
}

/** Leaves out the containers that are used only by an event's `apply` command. */
export function lastingContainers(devfile: Devfile): ContainerComponent[] {
  const events = [...eventCommands(devfile, 'preStart'), ...eventCommands(devfile, 'postStop')];
  const applied = new Set(events.map(({ apply }) => apply?.component));
  const executing = new Set(devfile.commands?.map(({ exec }) => exec?.component));
  return containersOf(devfile).filter(({ name }) => !applied.has(name) || executing.has(name));
}

/** The main pod first. When every container asks for a pod of its own, the first one's is the main pod. */
export function podGroups({ devfile, locate }: Component): PodGroup[] {
  const containers = lastingContainers(devfile);
  if (containers.length === 0) {
    throw new UserError('The devfile has no container to run.', {
      position: locate(['components']),
      hint: 'Add a component with `container: {image: IMAGE}`, or use `odo deploy` if the devfile has only manifests.',
    });
  }
  const shared = containers.filter(({ container }) => !container.dedicatedPod);
  const main = shared.length > 0 ? shared : containers.slice(0, 1);
  const others = containers.filter((container) => !main.includes(container));
  return [{ members: main }, ...others.map((member) => ({ dedicated: member.name, members: [member] }))];
}
