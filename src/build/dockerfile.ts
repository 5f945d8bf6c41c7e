import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import { type Position, UserError } from '../base/errors.js';
import { isFile, readIfPresent } from '../base/files.js';
import { isHttpUrl } from '../base/http.js';
import { decodeText } from '../base/text.js';
import { withScratchFolder } from './scratch.js';
import type { Component } from '../component/component.js';
import { readLocalFile, resolveLocation } from '../devfile/location.js';
import type { Dockerfile } from '../devfile/model.js';
import type { Context } from '../base/context.js';
import { devfileFetcher } from '../load/fetcher.js';
import type { ImageSource } from './image-names.js';

export const DOCKERFILE_NAMES = ['Dockerfile', 'Containerfile'];

export function dockerfileIn(folder: string): string | undefined {
  return DOCKERFILE_NAMES.map((name) => join(folder, name)).find(isFile);
}

export interface FoundFile {
  bytes: Buffer;
  /** An absolute path or a URL, if it has one. */
  location?: string;
}

/** Adds the position in the devfile to an error from reading. */
export async function reading<T>(what: string, position: Position | undefined, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const { message, hint, detail } = error;
    throw new UserError(`Cannot read ${what}: ${message}`, { position, hint, detail, cause: error });
  }
}

/** A file that the devfile names by a path or a URL. */
export async function readReference(
  context: Context,
  component: Component,
  reference: string,
): Promise<Required<FoundFile>> {
  const location = resolveLocation(reference, component.devfilePath);
  return {
    location,
    bytes: isHttpUrl(location) ? await devfileFetcher(context).url(location) : readLocalFile(location),
  };
}

function fromGit({ signal }: Context, git: NonNullable<Dockerfile['git']>): Promise<FoundFile> {
  return withScratchFolder(async (folder) => {
    const { checkoutGit } = await import('../catalog/git.js');
    await checkoutGit(git, folder, { signal });
    const name = git.fileLocation || 'Dockerfile';
    const bytes = readIfPresent(join(folder, name));
    // A link in the repository must not lead to a file of this machine.
    const path = bytes && relative(realpathSync(folder), realpathSync(join(folder, name)));
    if (bytes && path && !path.startsWith('..') && !isAbsolute(path)) return { bytes };
    throw new UserError(`the repository has no file ${name}.`, { hint: 'Check `fileLocation` and `checkoutFrom`.' });
  });
}

async function fromRegistry(context: Context, stack: NonNullable<Dockerfile['devfileRegistry']>): Promise<FoundFile> {
  const { stackFile } = await import('../load/catalog/stack-file.js');
  const bytes = await stackFile(context, stack, 'Dockerfile');
  if (bytes) return { bytes };
  throw new UserError(`the stack "${stack.id}" has no Dockerfile.`, { hint: 'Name one with `uri` instead.' });
}

function besideDevfile({ devfilePath }: Component): FoundFile {
  for (const location of DOCKERFILE_NAMES.map((name) => join(dirname(devfilePath), name))) {
    const bytes = readIfPresent(location);
    if (bytes) return { bytes, location };
  }
  throw new UserError(`There is no Dockerfile in ${dirname(devfilePath)}, and the devfile names none.`, {
    hint: 'Write one there, or add an `image` component with `dockerfile: {uri: PATH}`.',
  });
}

function findDockerfile(context: Context, component: Component, { image, locate }: ImageSource): Promise<FoundFile> {
  const { uri, git, devfileRegistry } = image.dockerfile ?? {};
  const from = (field: string, work: () => Promise<FoundFile>): Promise<FoundFile> =>
    reading('the Dockerfile', locate('dockerfile', field), work);
  if (git) return from('git', () => fromGit(context, git));
  if (devfileRegistry) return from('devfileRegistry', () => fromRegistry(context, devfileRegistry));
  return uri ? from('uri', () => readReference(context, component, uri)) : Promise.resolve(besideDevfile(component));
}

/** In UTF-8 with no byte order mark, which is all that builders read. */
export async function readDockerfile(context: Context, component: Component, source: ImageSource): Promise<FoundFile> {
  const found = await findDockerfile(context, component, source);
  const { text, encoding } = decodeText(found.bytes);
  if (!/^\s*FROM\s/im.test(text)) {
    throw new UserError(`The Dockerfile of "${source.name}" has no FROM line.`, {
      position: source.locate('dockerfile'),
      hint: 'Start it with the base image, as in `FROM node:22`.',
    });
  }
  return encoding.charset === 'latin1' ? found : { ...found, bytes: Buffer.from(text) };
}
