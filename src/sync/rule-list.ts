import { existsSync, lstatSync, statSync } from 'node:fs';
import ignore, { type Ignore } from 'ignore';
import { UserError } from '../base/errors.js';
import { decodeText, readTextIfPresent } from '../base/text.js';
import { readGitFile } from './git/location.js';

/** The library caches every path that it is asked about, so a matcher is replaced after this many. */
const QUESTIONS_PER_MATCHER = 2000;

/** Rewrites a rule of a nested ignore file as it would be written in the top folder. */
function anchor(rule: string, folder: string): string {
  const negation = rule.startsWith('!') ? '!' : '';
  const pattern = rule.slice(negation.length);
  if (!folder || rule.startsWith('#')) return rule;
  if (/^\/? *$/.test(pattern)) return '';
  const depth = pattern.replace(/ +$/, '').slice(0, -1).includes('/') ? '' : '**/';
  return `${negation}/${folder.replace(/[\\*?[\]]/g, '\\$&')}/${depth}${pattern.replace(/^\//, '')}`;
}

/** Rules in the syntax of `.gitignore`. A later rule wins over an earlier one. */
export class RuleList {
  private matcher: Ignore;
  private questions = 0;

  constructor(private readonly ignoreCase = false) {
    this.matcher = this.newMatcher();
  }

  /** A list that also has the rules of a file in this folder. */
  extended(rules: string[], folder = ''): RuleList {
    if (rules.length === 0) return this;
    const list = new RuleList(this.ignoreCase);
    list.matcher.add(this.matcher).add(rules.map((rule) => anchor(rule, folder)));
    return list;
  }

  /** Whether the rules ignore this path, or a folder above it. */
  matches(path: string, isFolder: boolean): boolean {
    if (++this.questions % QUESTIONS_PER_MATCHER === 0) this.matcher = this.newMatcher().add(this.matcher);
    return this.matcher.ignores(isFolder ? `${path}/` : path);
  }

  private newMatcher(): Ignore {
    return ignore({ ignorecase: this.ignoreCase, allowRelativePaths: true });
  }
}

/** Splits a file into rules as git does, except that UTF-16 is understood too. */
export function parseGitRules(content: Buffer): string[] {
  const { text, encoding } = decodeText(content);
  const lines = (encoding.charset === 'latin1' ? content.toString() : text).split(/\r?\n/);
  // The usual rule for macOS's folder icons ends in a carriage return, which the library would drop.
  return lines.map((line) => line.replace(/\r$/, '[\r]'));
}

/** The rules of a `.gitignore` in a repository. Git does not read one that is a link. */
export function readGitRules(file: string): string[] {
  const content = existsSync(file) && lstatSync(file, { throwIfNoEntry: false })?.isFile() && readGitFile(file);
  return content ? parseGitRules(content) : [];
}

/** The rules of a file that git has no say in, with any line ends. */
export function readRules(file: string): string[] {
  if (!existsSync(file) || !statSync(file, { throwIfNoEntry: false })?.isFile()) return [];
  const { text = '', encoding } = readTextIfPresent(file) ?? {};
  const rules = text.split(/\r\n?|\n/);
  const unclear = encoding?.charset === 'latin1' ? rules.findIndex((rule) => /^(?!#).*[\x80-\xff]/.test(rule)) : -1;
  if (unclear === -1) return rules;
  throw new UserError('This rule is not valid UTF-8, so odo cannot tell which files it matches.', {
    position: { file, line: unclear + 1, column: 1 },
    hint: 'Save the file as UTF-8.',
  });
}
