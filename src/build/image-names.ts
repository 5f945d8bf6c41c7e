import { type Position, UserError } from '../base/errors.js';
import { DOCKER_HUB, formatImageName, imageNameFault, lastSegmentOf, parseImageName } from '../base/image-name.js';
import type { Component } from '../component/component.js';
import type { Image } from '../devfile/model.js';
import type { ImageTarget } from '../render/deploy/images.js';

/** An image component, or what stands for one in a devfile that has none. */
export interface ImageSource {
  name: string;
  image: Partial<Image>;
  /** An absolute path that replaces `buildContext`. */
  contextFolder?: string;
  /** Where a field of `image` was written. */
  locate: (...path: string[]) => Position | undefined;
}

export interface PlannedImage extends ImageTarget {
  source: ImageSource;
}

export interface Naming {
  /** `--tag`. */
  tag?: string;
  /** An image that stays on this machine needs no registry. */
  push: boolean;
  /** OpenShift's own registry and the project in it, where there is one. */
  internalRegistry: () => Promise<string | undefined>;
}

export const DOCKERFILE_KEY = 'alpha.build-dockerfile';

/** Devfile 2.0 kept its outer-loop settings in `metadata`. */
export function alphaSetting({ devfile, locate }: Component, key: string): string | undefined {
  const value = devfile.metadata?.[key] ?? devfile.metadata?.attributes?.[key];
  if (value === undefined || value === null || typeof value === 'string') return value || undefined;
  throw new UserError(`${key} must be a path or a URL.`, { position: locate(['metadata', key]) });
}

export function imageSources({ devfile, locate }: Component): ImageSource[] {
  return (devfile.components ?? []).flatMap(({ name, image }) =>
    image ? { name, image, locate: (...path) => locate(['components', name, 'image', ...path]) } : [],
  );
}

/** From the Dockerfile that `metadata` names, else from `./Dockerfile`. */
export function implicitImage(component: Component): ImageSource {
  const uri = alphaSetting(component, DOCKERFILE_KEY);
  const locate = (): Position | undefined => (uri ? component.locate(['metadata', DOCKERFILE_KEY]) : undefined);
  return { name: component.name, image: { dockerfile: { uri } }, locate };
}

function checkName(name: string, origin: string, position?: Position): void {
  const [placeholder] = /\{\{[^{}]*\}\}/.exec(name) ?? [];
  if (placeholder) {
    const hint = 'Define it under `variables`, or pass it with --var.';
    throw new UserError(`${placeholder} in ${origin} has no value.`, { position, hint });
  }
  const fault = imageNameFault(name) ?? (name.includes('@') ? 'a digest cannot be given before the build' : undefined);
  if (!fault) return;
  throw new UserError(`"${name}", from ${origin}, is not an image name: ${fault}.`, {
    position,
    hint: 'Write it as REGISTRY/ORGANIZATION/NAME:TAG, such as quay.io/team/web:1.0.',
  });
}

async function completeName(component: Component, source: ImageSource, naming: Naming): Promise<string> {
  const written = naming.tag ?? source.image.imageName ?? component.name;
  const { registry, path, tag = 'latest' } = parseImageName(written);
  if (registry) return written;

  // Components that come from one stack have the same `imageName`, and must not share a repository.
  const isDeclared = naming.tag === undefined && source.image.imageName !== undefined;
  const name = isDeclared ? `${component.name}-${lastSegmentOf(written)}` : lastSegmentOf(written);
  const preferred = component.preferences.imageRegistry?.replace(/\/+$/, '');
  if (preferred) {
    checkName(`${preferred}/${name}:${tag}`, 'the preference ImageRegistry');
    return `${preferred}/${name}:${tag}`;
  }
  if (!naming.push) return written;
  if (path.includes('/')) return formatImageName({ registry: DOCKER_HUB, path, tag });
  const internal = await naming.internalRegistry();
  if (internal) return `${internal}/${name.replace(/[._]+/g, '-')}:${tag}`;
  throw new UserError(`There is no registry to push the image "${written}" to.`, {
    position: isDeclared ? source.locate('imageName') : undefined,
    hint: 'Set one with `odo preference set ImageRegistry REGISTRY/ORGANIZATION`, or write the full `imageName` in the devfile. `odo deploy` also takes --tag.',
  });
}

export async function nameImage(component: Component, source: ImageSource, naming: Naming): Promise<PlannedImage> {
  const declared = source.image.imageName;
  if (naming.tag !== undefined) checkName(naming.tag, '--tag');
  else if (declared !== undefined) checkName(declared, `the imageName of "${source.name}"`, source.locate('imageName'));
  return { source, declared, destination: await completeName(component, source, naming) };
}

export function refuseSharedTag(sources: readonly ImageSource[], tag: string | undefined): void {
  if (tag === undefined || sources.length < 2) return;
  throw new UserError(`--tag names one image, but there are several: ${sources.map(({ name }) => name).join(', ')}.`, {
    hint: 'Put a variable in each imageName and set it with --var, or set the preference ImageRegistry.',
  });
}
