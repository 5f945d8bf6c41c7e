import { existsSync } from 'node:fs';
import { join } from 'node:path';
import ignore from 'ignore';
import { readTextIfPresent } from '../../base/text.js';

/** All of the rules for a folder with no `.gitignore`. Otherwise only those for folders that it lets through today. */
export function ignoreRulesToAdd(folder: string, rules: string[]): string[] {
  const existing = readTextIfPresent(join(folder, '.gitignore'))?.text;
  if (existing === undefined) return rules;
  const matcher = ignore().add(existing);
  return rules.filter((rule) => {
    const path = rule.replace(/^\//, '');
    return existsSync(join(folder, path)) && !matcher.ignores(`${path}/`);
  });
}
