import { childOf } from '../../base/data.js';
import { type Position, UserError } from '../../base/errors.js';
import { readIfPresent } from '../../base/files.js';
import { HttpError, isHttpUrl } from '../../base/http.js';
import { fetchBytes } from '../../base/http-fetch.js';
import { decodeText } from '../../base/text.js';
import type { Devfile } from '../../devfile/model.js';
import { displayLocation, resolveLocation } from '../../devfile/location.js';
import { placeOf } from '../../devfile/places.js';
import type { Context } from '../../base/context.js';
import { admitFile } from '../fetcher.js';

/** An editor's file, from the project or from an attribute of its devfile. */
export interface ProjectFile {
  text: string;
  name: string;
  /** Against which its relative references resolve. */
  location: string;
  /** Turns a place in `text` into one in the file that the user would open. */
  relocate: (position: Position) => Position;
}

/** Nothing if there is no such file, or the server has none. `main` is the devfile, unless the user named the file. */
export async function readLocationIfPresent(
  context: Context,
  location: string,
  main: string | undefined,
): Promise<Buffer | undefined> {
  if (!isHttpUrl(location)) {
    if (main) await admitFile(context, location, main);
    return readIfPresent(location);
  }
  try {
    return await fetchBytes(location, { signal: context.signal });
  } catch (error) {
    if (error instanceof HttpError && error.status === 404) return undefined;
    throw error;
  }
}

export function inlinedFile(devfile: Devfile, path: string, devfileLocation: string): ProjectFile | undefined {
  // The first proposal left the folder out of the attribute's name.
  for (const key of [path, path.replace(/^\.che\//, '')]) {
    const owner = [devfile.attributes, devfile.metadata?.attributes].find((each) => childOf(each, key) !== undefined);
    if (!owner) continue;
    const place = placeOf(owner, [key]) ?? placeOf(devfile, ['attributes', key]);
    return {
      text: typeof owner[key] === 'string' ? owner[key] : JSON.stringify(owner[key]),
      name: `the attribute ${key}`,
      location: place?.source.location ?? devfileLocation,
      relocate: (position) => place?.source.yaml.locateInside(place.path, position.line, position.column) ?? position,
    };
  }
  return undefined;
}

/** The file beside the devfile wins over the attribute. */
export async function projectFile(
  context: Context,
  devfile: Devfile,
  path: string,
  devfileLocation: string,
): Promise<ProjectFile | undefined> {
  const location = resolveLocation(path, devfileLocation);
  const bytes = await readLocationIfPresent(context, location, devfileLocation);
  if (!bytes) return inlinedFile(devfile, path, devfileLocation);
  return { text: decodeText(bytes).text, name: displayLocation(location), location, relocate: (position) => position };
}

/** Runs `read` on the file's text; its errors point into the file that the user would open. */
export function readWithin<T>(file: ProjectFile, read: (text: string, name: string) => T): T {
  try {
    return read(file.text, file.name);
  } catch (error) {
    if (!(error instanceof UserError) || !error.position) throw error;
    throw new UserError(error.message, { hint: error.hint, position: file.relocate(error.position) });
  }
}
