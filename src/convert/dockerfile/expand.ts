/** Expands the variables of an instruction's argument and removes its quotes, by BuildKit's rules. */
import { type Position, UserError } from '../../base/errors.js';

export interface Scope {
  escape: string;
  valueOf: (name: string) => string | undefined;
  position: Position;
}

const NAME = /\d+|[@*#?$!-]|[\p{L}_][\p{L}\d_]*/uy;
const OPERATOR = /\}|:?[-+?]|##?|%%?|\/\/?/y;
/** Variables that double each other would otherwise fill the memory. */
const MAX_LENGTH = 1 << 20;
const MAX_DEPTH = 50;

function patternSource(pattern: string, isGreedy: boolean): string {
  const literal = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
  return pattern.replace(/\*+|\\?./gs, (token) => {
    if (token.startsWith('*')) return isGreedy ? '.*' : '.*?';
    return token === '?' ? '.' : literal(token.at(-1)!);
  });
}

function trimmed(value: string, operator: string, pattern: string): string {
  const isLongest = operator.length === 2;
  if (operator.startsWith('#')) return value.replace(new RegExp(`^${patternSource(pattern, isLongest)}`, 's'), '');
  return value.replace(new RegExp(`^(.*${isLongest ? '?' : ''})${patternSource(pattern, true)}$`, 's'), '$1');
}

class Expansion {
  private at = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly scope: Scope,
  ) {}

  /** @param isPattern escapes are then kept, for the pattern to read */
  until(end: string | undefined, isPattern = false): string {
    const { escape } = this.scope;
    if (++this.depth > MAX_DEPTH) throw this.fault('The variables are nested too deeply.');
    let result = '';
    for (let next; (next = this.text[this.at++]) !== end;) {
      if (next === undefined) throw this.fault(`The closing ${end} is missing.`);
      if (next === '$') result += this.variable();
      else if (next === escape) result += this.escaped(end === '"', isPattern);
      else if (next === '"') result += this.until('"', isPattern);
      else if (next === "'" && end !== '"') result += this.singleQuoted();
      else result += next;
      if (result.length > MAX_LENGTH) throw this.fault('The variables expand to more than 1 MB.');
    }
    this.depth--;
    return result;
  }

  private escaped(isQuoted: boolean, isPattern: boolean): string {
    const { escape } = this.scope;
    const next = this.text[this.at];
    if (next === undefined) return '';
    if (isQuoted && !['"', '$', escape].includes(next)) return escape;
    this.at++;
    return isPattern ? `\\${next}` : next;
  }

  private singleQuoted(): string {
    const quoted = this.take(/[^']*'/y);
    if (!quoted) throw this.fault("The closing ' is missing.");
    return quoted.slice(0, -1);
  }

  private variable(): string {
    const isBraced = this.take(/\{/y) !== '';
    const name = this.take(NAME);
    if (!isBraced) return name ? (this.scope.valueOf(name) ?? '') : '$';
    const operator = this.take(OPERATOR);
    if (!name || !operator) throw this.fault('This ${…} is not a form that a Dockerfile allows.');
    const value = this.scope.valueOf(name);
    if (operator === '}') return value ?? '';
    if (/^[#%]/.test(operator)) return trimmed(value ?? '', operator, this.until('}', true));
    if (operator.startsWith('/')) {
      const pattern = new RegExp(patternSource(this.until('/', true), true), operator === '//' ? 'gs' : 's');
      const replacement = this.until('}');
      return (value ?? '').replace(pattern, () => replacement);
    }
    const word = this.until('}');
    const isSet = operator.startsWith(':') ? !!value : value !== undefined;
    if (operator.endsWith('+')) return isSet ? word : '';
    if (isSet || operator.endsWith('-')) return isSet ? value! : word;
    throw this.fault(`The variable ${name} needs a value.`, 'Give its ARG a default.');
  }

  private take(pattern: RegExp): string {
    pattern.lastIndex = this.at;
    const taken = pattern.exec(this.text)?.[0] ?? '';
    this.at += taken.length;
    return taken;
  }

  private fault(message: string, hint?: string): UserError {
    return new UserError(message, { position: this.scope.position, hint });
  }
}

export function expand(text: string, scope: Scope): string {
  return new Expansion(text, scope).until(undefined);
}
