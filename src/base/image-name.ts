/** `[registry/]path[:tag][@digest]` */
export interface ImageName {
  registry?: string;
  path: string;
  tag?: string;
  digest?: string;
}

export const DOCKER_HUB = 'docker.io';

const REGISTRY = /^([a-z0-9]([a-z0-9.-]*[a-z0-9])?|\[[0-9a-f:]+\])(:\d+)?$/i;
const SEGMENT = /^[a-z0-9]+((\.|__?|-+)[a-z0-9]+)*$/;
const TAG = /^\w[\w.-]{0,127}$/;
const DIGEST = /^[a-z0-9]+:[0-9a-f]{32,}$/;
const MAX_NAME_LENGTH = 255;

/** Splits any text without validating it. Use `imageNameFault` to validate. */
export function parseImageName(text: string): ImageName {
  const [, named = '', digest] = /^([^@]*)(?:@(.*))?$/s.exec(text) ?? [];
  const [, repository = '', tag] = /^(.*?)(?::([^/]*))?$/s.exec(named) ?? [];
  const [first = '', ...rest] = repository.split('/');
  const hasRegistry = rest.length > 0 && (/[.:]/.test(first) || first === 'localhost');
  return hasRegistry ? { registry: first, path: rest.join('/'), tag, digest } : { path: repository, tag, digest };
}

export function formatImageName({ registry, path, tag, digest }: ImageName): string {
  return [registry && `${registry}/`, path, tag && `:${tag}`, digest && `@${digest}`].join('');
}

/** Returns the reason why the text is not a valid image name, or undefined if it is valid. */
export function imageNameFault(text: string): string | undefined {
  const { registry, path, tag, digest } = parseImageName(text);
  if (text.includes('://')) return 'it starts with a URL scheme';
  if (registry !== undefined && !REGISTRY.test(registry)) return `"${registry}" is not a registry's host and port`;
  if (!path.split('/').every((segment) => SEGMENT.test(segment))) {
    return 'each part of its path must be lowercase letters and digits, joined by ".", "_" or "-"';
  }
  if (formatImageName({ registry, path }).length > MAX_NAME_LENGTH) return `it is over ${MAX_NAME_LENGTH} characters`;
  if (tag !== undefined && !TAG.test(tag)) {
    return 'a tag is 1 to 128 letters, digits, "_", "." and "-", and cannot start with "." or "-"';
  }
  return digest === undefined || DIGEST.test(digest) ? undefined : `"${digest}" is not a digest`;
}

export function registryOf(image: string): string {
  return parseImageName(image).registry ?? DOCKER_HUB;
}

export function lastSegmentOf(image: string): string {
  return parseImageName(image).path.replace(/.*\//, '');
}
