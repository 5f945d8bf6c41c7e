/** The rules of a `.dockerignore`, read as BuildKit reads them (moby/patternmatcher, tonistiigi/fsutil). */
import { posix, sep } from 'node:path';
import { UserError } from '../base/errors.js';

/** An escaped character, a class, `**` with its slash, or any one character. */
const TOKEN = /\\.|\[(?:\\.|[^\]\\])+\]|\*\*\/?|./gsu;
const WILDCARD = /[*?[\]\\]/;

interface Rule {
  isException: boolean;
  pattern: string;
  expression: RegExp;
}

export interface Verdict {
  isIgnored: boolean;
  /** The rules that match the path or a folder above it. */
  matched: ReadonlySet<Rule>;
  /** Those of them that changed the outcome. BuildKit's walk passes only these on to what a folder holds. */
  decisive: ReadonlySet<Rule>;
}

const literal = (character: string): string => `\\u{${character.codePointAt(0)!.toString(16)}}`;

function sourceOf(token: string, isLast: boolean): string {
  if (token.startsWith('**')) return isLast ? '.*' : '(.*/)?';
  if (token === '*') return '[^/]*';
  if (token === '?') return '[^/]';
  if (token === '[' || token === '\\') throw new SyntaxError();
  if (!token.startsWith('[')) return literal(token.replace(/^\\/, ''));
  return token.replace(/\\(.)/gsu, (_, character: string) => literal(character));
}

function compile(rule: string): Rule {
  const isException = rule.startsWith('!');
  const pattern = rule.slice(isException ? 1 : 0);
  const tokens = pattern.match(TOKEN);
  if (!tokens) throw new SyntaxError();
  const source = tokens.map((token, index) => sourceOf(token, index === tokens.length - 1)).join('');
  return { isException, pattern, expression: new RegExp(`^${source}$`, 'su') };
}

/** Podman, Buildah and Kaniko have older matchers, which misread `**.pem` and `c+d`. All of them agree on this form. */
function portable(pattern: string): string {
  const isSuffix = /^\*\*[^/]/.test(pattern) && !WILDCARD.test(pattern.slice(2));
  return (isSuffix ? `**/*${pattern.slice(2)}` : pattern)
    .replace(TOKEN, (token) => (/^[+(){}|]$/.test(token) ? `[${token}]` : token))
    .replace(/^#/, '[#]');
}

function clean(path: string): string {
  return path && posix.normalize(path.replaceAll(sep, '/')).replace(/(?<=.)\/$|^\/(?=.)/gs, '');
}

function normalise(line: string): string {
  const [, mark = '', written = ''] = /^(!?)\s*(.*)$/s.exec(line.trim()) ?? [];
  // BuildKit trims and cleans twice: in the reader, and in the matcher.
  return mark + portable(clean(clean(written).trim()));
}

/** The rules in a file's text, without comments, each in a form that means the same to every builder. */
export function parseDockerignore(text: string, file: string): string[] {
  return text.split(/\r\n?|\n/).flatMap((line, index) => {
    if (line.startsWith('#') || !line.trim()) return [];
    const rule = normalise(line);
    try {
      compile(rule);
    } catch {
      throw new UserError(`"${line.trim()}" is not a valid pattern.`, {
        position: { file, line: index + 1, column: 1, sourceLine: line },
        hint: 'Close each [ with a ], and put a pattern after a !. For the character itself, write \\[ or \\\\.',
      });
    }
    return [rule];
  });
}

export class Dockerignore {
  private readonly rules: Rule[];

  /** @param rules from `parseDockerignore` */
  constructor(rules: readonly string[]) {
    this.rules = rules.map(compile);
  }

  /**
   * BuildKit lists a context by the decisive rules and opens its files by all that match. A file arrives only if
   * both let it in.
   *
   * @param parent the verdict on the folder that holds the path, unless that is the context itself
   */
  judge(path: string, parent?: Verdict): Verdict {
    const [matched, decisive] = [new Set<Rule>(), new Set<Rule>()];
    let [isUnlisted, isClosed] = [false, false];
    for (const rule of this.rules) {
      const isMatch = rule.expression.test(path);
      if (isMatch || parent?.matched.has(rule)) {
        matched.add(rule);
        isClosed = !rule.isException;
      }
      if (parent?.decisive.has(rule) || (isMatch && rule.isException === isUnlisted)) {
        decisive.add(rule);
        isUnlisted = !rule.isException;
      }
    }
    return { isIgnored: isUnlisted || isClosed, matched, decisive };
  }

  /** Unlike in .gitignore, an exception can bring back a file from an ignored folder. */
  mayIncludeBelow(folder: string): boolean {
    return this.rules.some(({ isException, pattern }) => {
      const [start = ''] = pattern.split(WILDCARD);
      return isException && (start.startsWith(`${folder}/`) || (start !== pattern && `${folder}/`.startsWith(start)));
    });
  }
}
