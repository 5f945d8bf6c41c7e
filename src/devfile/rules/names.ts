import { formatPosition } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import type { Findings } from '../findings.js';
import { positionOf } from '../places.js';

export function isMalformed(findings: Findings, section: string, name: string): boolean {
  return findings.malformed.has(`${section}/${name.toLowerCase()}`);
}

/** Reports every item after the first that has the same value under `key`. */
export function checkUnique<Key extends string>(
  items: Record<Key, string>[],
  key: Key,
  what: string,
  findings: Findings,
): void {
  const first = new Map<string, object>();
  for (const item of items) {
    const earlier = first.get(item[key]);
    if (!earlier) {
      first.set(item[key], item);
      continue;
    }
    const other = positionOf(earlier, key);
    const hint = `Rename one of them${other ? `; the other is at ${formatPosition(other)}` : ''}.`;
    findings.error(positionOf(item, key), `There are two ${what}s with the ${key} "${item[key]}".`, hint);
  }
}

/** Returns a hint for a name that is not among `names`. */
export function choicesHint(name: string, names: string[], what: string): string {
  const choices = names.length > 0 ? `The ${what}s are: ${names.join(', ')}.` : `Add that ${what}.`;
  return didYouMean(name, names) ?? choices;
}
