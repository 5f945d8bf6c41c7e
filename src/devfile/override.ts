/** Applies overrides to a parent or plugin, with Kubernetes' strategic merge patch as the devfile format uses it. */
import { childOf, isList, isRecord, setOwn } from '../base/data.js';
import { didYouMean } from '../base/suggest.js';
import type { Content } from './document.js';
import type { Findings } from './findings.js';
import { placedLike, positionOf } from './places.js';
import { DEVFILE } from './schema/devfile.js';
import type { Shape } from './schema/shape.js';

/** The sections that are inherited by name, and what one of their entries is called. */
export const SECTIONS = {
  components: 'component',
  commands: 'command',
  projects: 'project',
  starterProjects: 'starter project',
  dependentProjects: 'dependent project',
  variables: 'variable',
  attributes: 'attribute',
} as const;

export type Section = keyof typeof SECTIONS;
export const SECTION_KEYS = Object.keys(SECTIONS) as Section[];

function nameOf(item: unknown): string {
  return String(childOf(item, 'name') ?? childOf(item, 'id'));
}

export function namesIn(content: Content, section: Section): string[] {
  const entries = content[section] ?? [];
  return isList(entries) ? entries.map(nameOf) : Object.keys(entries);
}

/** The key that names the items, if this is a list of named items. */
export function itemKeyOf(shape: Shape | undefined): string | undefined {
  if (shape?.type !== 'list' || shape.of.type !== 'object') return undefined;
  return Object.entries(shape.of.fields).find(([, field]) => field.identity)?.[0];
}

/**
 * Merges two lists of named items. Patched items follow the order of the patch. An unpatched item stays before the
 * items that it preceded, and a new item is inserted at its position in the patch.
 */
function mergeByName(of: Shape, original: unknown[], patch: unknown[]): unknown[] {
  const indexOf = (item: unknown): number => original.findIndex((other) => nameOf(other) === nameOf(item));
  const untouched = original.filter((item) => !patch.some((other) => nameOf(other) === nameOf(item)));
  const result: unknown[] = [];
  for (const item of patch) {
    const index = indexOf(item);
    while (untouched.length > 0 && indexOf(untouched[0]) < index) result.push(untouched.shift());
    const again = result.findIndex((other) => nameOf(other) === nameOf(item));
    if (again >= 0) result[again] = patched(of, result[again], item);
    else result.push(patched(of, original[index], item));
  }
  return [...result, ...untouched];
}

function patched(shape: Shape | undefined, original: unknown, patch: unknown): unknown {
  if (shape?.type === 'list' && isList(original) && isList(patch)) {
    if (patch.length === 0) return original;
    return itemKeyOf(shape) ? mergeByName(shape.of, original, patch) : patch;
  }
  if (!isRecord(original) || !isRecord(patch) || (shape?.type !== 'object' && shape?.type !== 'map')) return patch;
  const { fields = {}, oneOf = [] } = shape.type === 'object' ? shape : {};
  const result = placedLike({ ...original }, patch, original);
  if (oneOf.some((key) => key in patch)) for (const key of oneOf) if (!(key in patch)) delete result[key];
  for (const [key, value] of Object.entries(patch)) {
    setOwn(result, key, patched(childOf(fields, key) as Shape | undefined, childOf(original, key), value));
  }
  return result;
}

/** `role` says what is overridden, such as "parent". */
export function applyOverrides(original: Content, overrides: Content, role: string, findings: Findings): Content {
  const result = placedLike({ ...original }, original);
  for (const section of SECTION_KEYS) {
    const patch = overrides[section];
    if (!patch) continue;
    const known = namesIn(original, section);
    for (const name of namesIn(overrides, section).filter((candidate) => !known.includes(candidate))) {
      const hint = didYouMean(name, known) ?? `A new ${SECTIONS[section]} belongs in the top-level \`${section}\`.`;
      const message = `The ${role} has no ${SECTIONS[section]} "${name}" to override.`;
      findings.error(positionOf(overrides, section, name), message, hint);
      findings.malformed.add(`${section}/${name}`);
    }
    setOwn(result, section, patched(DEVFILE.fields[section], original[section], patch));
  }
  return result;
}
