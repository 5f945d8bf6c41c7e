import type { Component } from '../component/component.js';
import type { Attributes, DevfileCommand, DevfileComponent } from '../devfile/model.js';
import { findCommand, isAutomatic, selectCommand } from '../devfile/query.js';

/** One thing that the devfile asks of a deploy. */
export type Task =
  | { kind: 'image' | 'manifest' | 'helm'; source: DevfileComponent; attributes?: Attributes; automatic?: boolean }
  | { kind: 'job'; command: DevfileCommand };

/** Work in order, some of which is several sequences at once. */
export type Sequence<T> = (T | { branches: Sequence<T>[] })[];

export function flatten<T extends object>(sequence: Sequence<T>): T[] {
  return sequence.flatMap((item) => ('branches' in item ? item.branches.flatMap(flatten) : item));
}

export async function mapSequence<T extends object, U>(
  sequence: Sequence<T>,
  change: (item: T) => Promise<U[]>,
): Promise<Sequence<U>> {
  const result: Sequence<U> = [];
  for (const item of sequence) {
    if (!('branches' in item)) result.push(...(await change(item)));
    else {
      const branches = [];
      for (const branch of item.branches) branches.push(await mapSequence(branch, change));
      result.push({ branches });
    }
  }
  return result;
}

function kindOf({ image, helm, kubernetes, openshift }: DevfileComponent): 'image' | 'manifest' | 'helm' | undefined {
  if (image) return 'image';
  if (helm) return 'helm';
  return (kubernetes ?? openshift) && 'manifest';
}

export function taskOf({ devfile }: Component, command: DevfileCommand): Task {
  const source = devfile.components?.find(({ name }) => name === command.apply?.component);
  const kind = source && kindOf(source);
  return kind ? { kind, source, attributes: command.attributes } : { kind: 'job', command };
}

function tasksOf(component: Component, command: DevfileCommand): Sequence<Task> {
  if (!command.composite) return [taskOf(component, command)];
  const members = (command.composite.commands ?? []).map((id) =>
    tasksOf(component, findCommand(component.devfile, id)),
  );
  if (!command.composite.parallel) return members.flat();
  // What is applied beside a build would run the image from before it.
  const images = members.filter((member) => flatten(member).every(({ kind }) => kind === 'image'));
  return [{ branches: images }, { branches: members.filter((member) => !images.includes(member)) }];
}

/** odo 3's order: automatic images, automatic manifests, the deploy command. */
export function outlineDeploy(component: Component): Sequence<Task> {
  const { devfile } = component;
  const automatic = (devfile.components ?? []).filter((source) => isAutomatic(devfile, source));
  const first = (['image', 'manifest', 'helm'] as const).flatMap((kind) =>
    automatic.filter((source) => kindOf(source) === kind).map((source) => ({ kind, source, automatic: true })),
  );
  const command = selectCommand(devfile, 'deploy');
  return [...first, ...(command ? tasksOf(component, command) : [])];
}
