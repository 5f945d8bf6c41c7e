import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { UserError } from '../base/errors.js';
import { isHttpUrl } from '../base/http.js';
import { registryOf } from '../base/image-name.js';
import { TYPES } from '../kube/object.js';
import { expandForBuild, readCommonOptions, toBuildWords } from './arguments.js';
import { baseRegistries } from './base-registries.js';
import type { Builder, ImageBuild, S2iSource } from './builder.js';
import { readIgnoreRules } from './context.js';
import { type RegistryCredentials, credentialsInSecret, readCredentialsFile } from '../catalog/image-credentials.js';
import { s2iDockerfile } from './s2i.js';
import type { Component } from '../component/component.js';
import { type Context, step, warn } from '../base/context.js';
import type { Builders } from './builders.js';
import { readDockerfile } from './dockerfile.js';
import type { ImageSource, PlannedImage } from './image-names.js';
import { requireConsent } from '../component/consent.js';
import { awayFromLocal, sourceRequests } from '../load/consent.js';
import { imageRequests } from './consent.js';

export interface BuildOptions {
  push: boolean;
  /** `--credentials`. */
  credentials?: string;
  builders: Builders;
}

export interface PreparedBuild {
  planned: PlannedImage;
  build: ImageBuild;
  builder: Builder;
}

export interface ImageReport {
  name: string;
  image: string;
  digest?: string;
  pushed: boolean;
  builder: string;
}

function contextFolderOf(component: Component, { name, image, locate }: ImageSource): string {
  const folder = resolve(
    dirname(component.devfilePath),
    expandForBuild(image.dockerfile?.buildContext ?? '', component.devfilePath),
  );
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return folder;
  throw new UserError(`The buildContext of "${name}" is ${folder}, which is not a folder.`, {
    position: locate('dockerfile', 'buildContext'),
    hint: 'Give a path on this machine, relative to the devfile.',
  });
}

function s2iSourceOf({ image: { s2i }, name, locate }: ImageSource): S2iSource | undefined {
  if (!s2i) return undefined;
  const { builderImage, builderImageStreamTag: tag, builderImageNamespace: namespace, scriptLocation } = s2i;
  if (builderImage && /^\S+$/.test(builderImage)) return { builderImage, scriptLocation };
  if (tag) return { imageStreamTag: { name: tag.includes(':') ? tag : `${tag}:latest`, namespace }, scriptLocation };
  throw new UserError(`The image "${name}" names no builder.`, {
    position: locate('s2i'),
    hint: 'Set `builderImage`, or on OpenShift `builderImageStreamTag`.',
  });
}

async function findCredentials(
  context: Context,
  { source, destination }: PlannedImage,
  { dockerfile, args }: Pick<ImageBuild, 'dockerfile' | 'args'>,
  options: BuildOptions,
): Promise<RegistryCredentials | undefined> {
  const text = dockerfile.toString();
  const { buildArgs } = readCommonOptions(args, process.env);
  const query = {
    registry: registryOf(destination),
    baseRegistries: baseRegistries(text, buildArgs),
    dockerfile: text,
  };
  if (options.credentials !== undefined) return readCredentialsFile(context, resolve(options.credentials), query);
  const { envFrom, dockerfile: stated } = source.image;
  const names = [...(envFrom ?? []), ...(stated?.envFrom ?? [])].map(({ secretRef }) => secretRef.name);
  if (names.length === 0 || !options.push) return undefined;

  const cluster = await options.builders.cluster();
  const secrets = await Promise.all(names.map((name) => cluster.get({ ...TYPES.secret, name })));
  const found = secrets.map((secret) => secret && credentialsInSecret(secret, query)).find(Boolean);
  if (found) return found;
  const fault = secrets.some(Boolean) ? `has no login for ${query.registry}` : `does not exist in ${cluster.namespace}`;
  throw new UserError(`The Secret "${names.join('" or "')}" ${fault}.`, {
    position: envFrom ? source.locate('envFrom') : source.locate('dockerfile', 'envFrom'),
    hint: 'Make it with `kubectl create secret docker-registry`, or pass --credentials FILE.',
  });
}

/** Fetches and checks everything that the build needs. */
export async function prepareBuild(
  context: Context,
  component: Component,
  planned: PlannedImage,
  options: BuildOptions,
): Promise<PreparedBuild> {
  if (component.s2i) await requireConsent(awayFromLocal(context), component.folder, sourceRequests(component));
  const source = component.s2i
    ? await (await import('./s2i-component.js')).s2iComponentImage(context, component, planned.source)
    : planned.source;
  await requireConsent(awayFromLocal(context), component.folder, imageRequests(component, source));
  const contextFolder = source.contextFolder ?? contextFolderOf(component, source);
  const s2i = s2iSourceOf(source);
  const { bytes: dockerfile, location } = s2i
    ? { bytes: Buffer.from(s2i.builderImage ? s2iDockerfile(s2i, contextFolder) : '') }
    : await readDockerfile(context, component, source);
  const args = toBuildWords(source.image.dockerfile?.args ?? []).map((word) =>
    expandForBuild(word, component.devfilePath),
  );
  const build: ImageBuild = {
    image: planned.destination,
    contextFolder,
    dockerfile,
    ignoreRules: readIgnoreRules(contextFolder, location && !isHttpUrl(location) ? location : undefined),
    s2i,
    args,
    privileged: !!source.image.dockerfile?.rootRequired,
    push: options.push,
    credentials: await findCredentials(context, planned, { dockerfile, args }, options),
  };
  return { planned, build, builder: await options.builders.choose(build) };
}

/** Records the digest and id in `planned`, so that objects applied later run exactly this image. */
export async function runBuild(context: Context, { planned, build, builder }: PreparedBuild): Promise<void> {
  const label = `Building${build.push ? ' and pushing' : ''} ${build.image} with ${builder.title}`;
  const built = await step(context, label, (progress) =>
    builder.build(build, {
      signal: context.signal,
      onLine: (text, stream) => context.emit({ type: 'output', text, stream }),
      onProgress: (text) => progress({ text }),
      warn: (message) => warn(context, message, { position: planned.source.locate('dockerfile', 'args') }),
    }),
  );
  Object.assign(planned, built);
}

export function reportImage({ planned, build, builder }: PreparedBuild): ImageReport {
  const { source, destination, digest } = planned;
  return { name: source.name, image: destination, digest, pushed: build.push, builder: builder.title.toLowerCase() };
}
