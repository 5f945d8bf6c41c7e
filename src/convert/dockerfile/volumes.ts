/** The volumes that let a stage which is based on a well-known server run as any user. */
import { posix } from 'node:path';
import type { Devfile } from '../../devfile/model.js';
import { RUNTIME } from '../commands.js';
import { writtenFoldersOf } from '../written-folders.js';
import { isIn } from './paths.js';
import { isCopy, type Stage } from './stage.js';

/** Leaves out a folder in which a step may have put something, since a volume would hide that. */
export function foldersWrittenBy({ image, steps }: Stage): string[] {
  const isPrepared = (folder: string): boolean =>
    steps.some((step) => (isCopy(step) ? isIn(step.destination, folder) : step.script.includes(`${folder}/`)));
  return writtenFoldersOf(image).filter((folder) => !isPrepared(folder));
}

export function withVolumesAt(devfile: Devfile, folders: string[]): Devfile {
  const volumeMounts = folders.map((path) => ({ name: posix.basename(path), path }));
  const components = (devfile.components ?? []).map((each) =>
    each.name === RUNTIME ? { ...each, container: { ...each.container!, volumeMounts } } : each,
  );
  const volumes = volumeMounts.map(({ name }) => ({ name, volume: { ephemeral: true } }));
  return { ...devfile, components: [...components, ...volumes] };
}
