/** The attributes by which a devfile takes folders, files and values from this machine at each push. */
import { isList, isRecord } from '../base/data.js';
import type { Attributes, Devfile } from './model.js';

/** On the devfile: the folder to sync, if not the component's own. */
export const SOURCES = 'dev.odo.sources';
/** On the devfile: `.env` files that fill in `${NAME}` in the attributes below, and the devfile's `variables`. */
export const DOTENV = 'dev.odo.dotenv';
/** On a container: a list of `.env` files, all of whose variables it gets. */
export const ENV_FILES_ATTRIBUTE = 'dev.odo.env-files';
/** On a container: variables whose values have `${NAME}` in them. One with no value is passed on if it is set. */
export const ENV_TEMPLATES = 'dev.odo.env';
/** On a container: by path in the container, a file or folder of the project, or `{text: …}`. */
export const MOUNTED_FILES = 'dev.odo.files';
/** On a run command: a local path follows this prefix, and the value says where it goes in the container. */
export const PUSH_PATH = 'dev.odo.push.path:';

type Owner = { attributes?: Attributes };

export type MountedSource = string | { text: string };

export function sourcesOf({ attributes }: Devfile): string | undefined {
  const path = attributes?.[SOURCES];
  return typeof path === 'string' ? path : undefined;
}

export function dotenvPathsOf({ attributes }: Devfile): string[] | undefined {
  const paths = attributes?.[DOTENV];
  return isList(paths) ? paths.map(String) : undefined;
}

function entriesOf<T>({ attributes }: Owner, attribute: string): [string, T][] {
  const value = attributes?.[attribute];
  return isRecord(value) ? (Object.entries(value) as [string, T][]) : [];
}

export function envTemplatesOf(container: Owner): [name: string, template: string | null][] {
  return entriesOf(container, ENV_TEMPLATES);
}

export function mountedFilesOf(container: Owner): [target: string, source: MountedSource][] {
  return entriesOf(container, MOUNTED_FILES);
}

export function pushPathsOf(command: Owner | undefined): [local: string, remote: string][] {
  const pairs = Object.entries(command?.attributes ?? {}).filter(([key]) => key.startsWith(PUSH_PATH));
  return pairs.map(([key, remote]) => [key.slice(PUSH_PATH.length), String(remote)]);
}
