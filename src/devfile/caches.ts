import type { Devfile } from './model.js';
import type { ContainerComponent } from './query.js';

/** On a volume: it holds only downloaded packages and build results, which a deployed image does not need. */
export const CACHE_ATTRIBUTE = 'dev.odo.cache';

/** The container without its cache volumes, and without the variables that point into them. */
export function withoutCaches({ components = [] }: Devfile, source: ContainerComponent): ContainerComponent {
  const { env, volumeMounts } = source.container;
  const isCache = (mount: { name: string }): boolean =>
    components.some(({ name, attributes }) => name === mount.name && attributes?.[CACHE_ATTRIBUTE] === true);
  const paths = volumeMounts?.filter(isCache).map(({ name, path }) => path ?? `/${name}`) ?? [];
  if (paths.length === 0) return source;
  const pointsInside = (value: string): boolean =>
    value.split(/[\s=:]/).some((part) => paths.some((path) => `${part}/`.startsWith(`${path}/`)));
  const container = {
    ...source.container,
    env: env?.filter(({ value }) => !pointsInside(value)),
    volumeMounts: volumeMounts?.filter((mount) => !isCache(mount)),
  };
  return { ...source, container };
}
