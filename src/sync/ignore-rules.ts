import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import ignore, { type Ignore } from 'ignore';
import { UserError } from '../base/errors.js';
import { readTextIfPresent } from '../base/text.js';
import { childOf, nameOf, parentOf } from './paths.js';
import { STATE_FOLDER } from '../base/state-paths.js';

export const IGNORE_FILES = ['.odoignore', '.gitignore'];

export interface IgnoreOptions {
  /** Rules that take the place of the ignore files. */
  patterns?: string[];
  syncGitFolder?: boolean;
}

/** The library remembers every path that it is asked about, so a matcher is renewed after this many. */
const QUESTIONS_PER_MATCHER = 2000;

const newMatcher = (): Ignore => ignore({ ignorecase: false, allowRelativePaths: true });

/** A rule of a nested ignore file, as it would be written at the top. */
function anchor(rule: string, folder: string): string {
  if (!folder || rule.startsWith('#') || !rule.trim()) return rule;
  const negation = rule.startsWith('!') ? '!' : '';
  const pattern = rule.slice(negation.length);
  const depth = pattern.trimEnd().slice(0, -1).includes('/') ? '' : '**/';
  return `${negation}/${folder.replace(/[\\*?[\]]/g, '\\$&')}/${depth}${pattern.replace(/^\//, '')}`;
}

/** Git's rules, from every `.odoignore` if the project has one at its top, else from every `.gitignore`. */
export class IgnoreRules {
  private readonly fileName: string;
  private readonly byFolder = new Map<string, { matcher: Ignore; questions: number }>();

  constructor(
    private readonly root: string,
    private readonly options: IgnoreOptions = {},
  ) {
    this.fileName = existsSync(join(root, '.odoignore')) ? '.odoignore' : '.gitignore';
  }

  ignores(path: string, isFolder: boolean): boolean {
    const name = nameOf(path);
    if (name === STATE_FOLDER || name.endsWith('.odo-tmp')) return true;
    if (name === '.git') return !this.options.syncGitFolder;
    const rules = this.rulesIn(parentOf(path));
    if (++rules.questions % QUESTIONS_PER_MATCHER === 0) rules.matcher = newMatcher().add(rules.matcher);
    return rules.matcher.ignores(isFolder ? `${path}/` : path);
  }

  private rulesIn(folder: string): { matcher: Ignore; questions: number } {
    let rules = this.byFolder.get(folder);
    if (rules) return rules;
    const inherited = folder ? this.rulesIn(parentOf(folder)) : { matcher: newMatcher(), questions: 0 };
    const own = this.read(folder).map((rule) => anchor(rule, folder));
    rules = own.length === 0 ? inherited : { matcher: newMatcher().add(inherited.matcher).add(own), questions: 0 };
    this.byFolder.set(folder, rules);
    return rules;
  }

  private read(folder: string): string[] {
    if (this.options.patterns) return folder ? [] : this.options.patterns;
    const file = join(this.root, childOf(folder, this.fileName));
    if (!existsSync(file) || !statSync(file, { throwIfNoEntry: false })?.isFile()) return [];
    const { text = '', encoding } = readTextIfPresent(file) ?? {};
    const rules = text.split(/\r\n?|\n/);
    const unclear = encoding?.charset === 'latin1' ? rules.findIndex((rule) => /^(?!#).*[\x80-\xff]/.test(rule)) : -1;
    if (unclear === -1) return rules;
    throw new UserError('This rule is not UTF-8, so the names that it means are unknown.', {
      position: { file, line: unclear + 1, column: 1 },
      hint: 'Save the file as UTF-8.',
    });
  }
}
