import type { Stack } from '../../catalog/stack.js';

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
