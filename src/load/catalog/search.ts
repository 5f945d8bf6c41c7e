import { type Stack, type StackVersion, defaultVersion } from '../../catalog/stack.js';
import { withoutSecrets } from '../../base/http.js';

export function mentions(
  { name, displayName, description, language, projectType, tags }: Stack,
  term: string,
): boolean {
  const words = [name, displayName, description, language, projectType, ...tags];
  return words.some((word) => word.toLowerCase().includes(term.trim().toLowerCase()));
}

/** A stable sort, so that stacks of one name stay in their order of priority. */
export function byName<T extends { name: string }>(items: T[]): T[] {
  return items.toSorted((a, b) => a.name.localeCompare(b.name, 'en'));
}

/** A stack that is safe to print, with the version that `odo create` would take. */
export type CatalogStack = Stack & { usual: StackVersion };

export function forListing(stack: Stack): CatalogStack {
  return {
    ...stack,
    registry: { ...stack.registry, url: withoutSecrets(stack.registry.url) },
    usual: defaultVersion(stack),
  };
}
