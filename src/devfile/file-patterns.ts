import { isList } from '../base/data.js';
import type { Attributes, Devfile } from './model.js';
import { containersOf } from './query.js';

/** On an `exec` command or an `image` component: the files whose change runs or builds it again. */
export const WHEN_CHANGED = 'dev.odo.when-changed';
/** On a container: the files that it makes and that are copied back into the project. */
export const SYNC_BACK = 'dev.odo.sync-back';

/** The patterns of one of these attributes, or nothing if it is absent. */
export function patternsOf({ attributes }: { attributes?: Attributes }, attribute: string): string[] | undefined {
  const value = attributes?.[attribute];
  return isList(value) ? value.map(String) : undefined;
}

/** The `sync-back` list of each container that has one that can match. */
export function syncBackLists(devfile: Devfile): string[][] {
  return containersOf(devfile)
    .map((container) => patternsOf(container, SYNC_BACK) ?? [])
    .filter((patterns) => patterns.some((pattern) => !pattern.startsWith('!')));
}
