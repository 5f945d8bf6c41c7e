import type { Component } from '../component/component.js';
import { keptImage } from '../devfile/image-files.js';
import type { Devfile, DevfileCommand } from '../devfile/model.js';
import { isAutomatic, selectCommand, walkCommand } from '../devfile/query.js';
import { type ApplyTask, taskKindOf, taskOf } from '../devfile/tasks.js';
import { namedWorkload } from '../devfile/workload.js';

/** Items that run in order. An item with `branches` runs those sequences in parallel. */
export type Sequence<T> = (T | { branches: Sequence<T>[] })[];

export function flattenSequence<T extends object>(sequence: Sequence<T>): T[] {
  return sequence.flatMap((item) => ('branches' in item ? item.branches.flatMap(flattenSequence) : item));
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

function tasksOf(devfile: Devfile, command: DevfileCommand): Sequence<ApplyTask> {
  return walkCommand<Sequence<ApplyTask>[number]>(devfile, command, {
    leaf: (leaf) => [taskOf(devfile, leaf)],
    parallel(members) {
      // Builds go first: a manifest applied during a build would run the previous image.
      const images = members.filter((member) => flattenSequence(member).every(({ kind }) => kind === 'image'));
      return [{ branches: images }, { branches: members.filter((member) => !images.includes(member)) }];
    },
  });
}

/** odo 3's order: automatic images, automatic manifests, the deploy command. */
export function outlineDeploy(component: Component): Sequence<ApplyTask> {
  const { devfile } = component;
  const command = selectCommand(devfile, 'deploy');
  const commanded = command ? tasksOf(devfile, command) : [];
  // A command that builds an image has chosen what to ship. That of the dev container is then not needed, or is that one.
  const devImage = flattenSequence(commanded).some(({ kind }) => kind === 'image') && keptImage(devfile);
  const automatic = (devfile.components ?? []).filter((source) => isAutomatic(devfile, source) && source !== devImage);
  const first = (['image', 'manifest', 'helm'] as const).flatMap((kind) =>
    automatic.filter((source) => taskKindOf(source) === kind).map((source) => ({ kind, source, automatic: true })),
  );
  if (!namedWorkload(devfile)) return [...first, ...commanded];
  // The automatic manifests run the application, so they wait for the images that the command begins with.
  const isImage = (item: Sequence<ApplyTask>[number]): boolean =>
    flattenSequence([item]).every(({ kind }) => kind === 'image');
  const builds = commanded.splice(
    0,
    commanded.every(isImage) ? Infinity : commanded.findIndex((item) => !isImage(item)),
  );
  const named = flattenSequence(commanded).flatMap((task) => (task.kind === 'job' ? [] : task.source));
  const unnamed = first.filter(({ kind, source }) => kind !== 'image' && !named.includes(source));
  return [...first.filter(isImage), ...builds, ...unnamed, ...commanded];
}
