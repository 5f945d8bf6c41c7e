/** Reads what the conversion of a Dockerfile needs, for every kind of source that builds an image. */
import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { isFolder } from '../../../base/files.js';
import { DOCKER_HUB, imageNameFault, parseImageName } from '../../../base/image-name.js';
import { withTimeLimit } from '../../../base/time-limit.js';
import { ignoreFilesOf, listContext, readIgnoreRules } from '../../../build/context.js';
import { projectIn } from '../../../catalog/fit/project.js';
import { storedLogin } from '../../../catalog/image-credentials.js';
import { fetchHasShell } from '../../../catalog/image-shell.js';
import { STACK_DEVFILE } from '../../../catalog/stack.js';
import { readPreferences } from '../../../component/preferences.js';
import { type BaseImage, describeImage } from '../../../convert/dockerfile/base-images.js';
import { type BuildRequest, type ImageBuild, stagesInUse } from '../../../convert/dockerfile/convert.js';
import { displayLocation } from '../../../devfile/location.js';
import { namedPlatform } from '../../../load/connect.js';
import { admitFile } from '../../../load/fetcher.js';
import { readImageConfig } from '../../../load/image-config.js';
import { readSource, type SourceRequest } from './request.js';

/** The conversion can do without an answer, so it does not wait long for one. */
const LOOK_UP_MS = 10_000;
const LAYERS_MS = 30_000;

/** What a build sees of a folder. A folder's path ends in a slash. */
export function contextPathsOf(folder: string, dockerfilePath: string): string[] {
  const paths = listContext(folder, readIgnoreRules(folder, dockerfilePath));
  const parents = new Set(paths.map((path) => posix.dirname(path)));
  const isContextFolder = (path: string): boolean =>
    parents.has(path) || (!posix.extname(path) && isFolder(join(folder, path)));
  return paths.map((path) => (isContextFolder(path) ? `${path}/` : path));
}

/** Nothing if the image cannot be read in time. */
async function tryReading<T>(
  context: Context,
  image: string,
  limitMs: number,
  read: (context: Context) => Promise<T>,
): Promise<T | undefined> {
  if (imageNameFault(image)) return undefined;
  const signal = withTimeLimit(context.signal, limitMs);
  try {
    return await read({ ...context, signal });
  } catch (error) {
    context.signal.throwIfAborted();
    if (error instanceof UserError || signal.aborted) return undefined;
    throw error;
  }
}

/** @param mayBeOnHub otherwise a name with no registry is looked for only in this machine's engine */
export async function lookUpImage(context: Context, image: string, mayBeOnHub = true): Promise<BaseImage | undefined> {
  const registry = mayBeOnHub ? DOCKER_HUB : undefined;
  const config = await tryReading(context, image, LOOK_UP_MS, (limited) => readImageConfig(limited, image, registry));
  return config ? describeImage(config) : undefined;
}

export function lookUpShell(context: Context, image: string): Promise<boolean | undefined> {
  return tryReading(context, image, LAYERS_MS, (limited) => {
    const { registry = DOCKER_HUB, ...name } = parseImageName(image);
    const access = { login: () => storedLogin(limited, registry, name.path), signal: limited.signal };
    return fetchHasShell({ registry, ...name }, access);
  });
}

export async function readImageBuild(
  context: Context,
  request: SourceRequest,
  build: BuildRequest,
): Promise<ImageBuild> {
  const dockerfile = await readSource(context, request, build.dockerfilePath);
  for (const path of [build.context, ...ignoreFilesOf(build.context, build.dockerfilePath).filter(existsSync)]) {
    await admitFile(context, path, join(request.folder, STACK_DEVFILE));
  }
  if (!isFolder(build.context)) {
    throw new UserError(`The build context ${displayLocation(build.context)} is not a folder.`, {
      hint: 'Check the path.',
    });
  }
  const stages = build.idle ? [] : stagesInUse({ ...build, dockerfile });
  const unknown = new Set(stages.filter(({ base }) => base.isUnknown).map(({ image }) => image));
  // A bare name that is not well known is usually that of an image built on this machine.
  const found = await Promise.all(
    [...unknown].map(async (image) => [image, await lookUpImage(context, image, image.includes('/'))] as const),
  );
  return {
    ...build,
    dockerfile,
    project: projectIn(build.context),
    contextPaths: contextPathsOf(build.context, build.dockerfilePath),
    baseImages: new Map(found.flatMap(([image, base]) => (base ? [[image, base]] : []))),
  };
}

/** A sentence for the user, if a push to a cluster would have nowhere to put the image. */
export function registryAdvice(context: Context): string[] {
  if (readPreferences().imageRegistry || (namedPlatform(context) ?? 'cluster') !== 'cluster') return [];
  return [
    'A cluster pulls the image from a registry. Before the first push, run `odo preference set ImageRegistry REGISTRY/ORGANIZATION`. OpenShift and `--platform podman` need none.',
  ];
}
