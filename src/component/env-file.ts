/**
 * Env files as Docker Compose reads them, with two differences. Nothing comes from odo's own environment, which a cloned
 * repository must not read. And text that Compose would lose or refuse stays as it is, with a warning. The files of a
 * Compose project are read without these differences: see the constructor.
 */
import { type Position, type Problem, UserError } from '../base/errors.js';
import { TextBudget } from '../base/limits.js';
import { readTextIfPresent } from '../base/text.js';
import { closingBrace, type Lookup } from './interpolate.js';

/** What a Secret can hold. */
const MAX_ENV_BYTES = 2 ** 20;
const MAX_WARNINGS = 20;
const MAX_NESTING = 20;

const ASSIGNMENT = /^\s*(?:export\s+(?=[\w.-]))?([\w.-]+)\s*[=:]/;
const ONLY_A_NAME = /^\s*(?:export\s+)?([\w.-]+)\s*$/;
const ONLY_A_COMMENT = /^\s*(?:#|$)/;
const REFERENCE = /\$(?:\$|([A-Za-z_]\w*)|\{([A-Za-z_]\w*)(\}|:?[-+?])|\{)/y;
const ESCAPES: Record<string, string> = { a: '\x07', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const QUOTE_IT = 'Put the value in single quotes to have it taken as it is.';

function closingQuote(text: string, open: number): number {
  for (let index = open + 1; index < text.length; index++) {
    if (text[index] === text[open]) return index;
    if (text[index] === '\\') index++;
  }
  return -1;
}

function endOfLine(text: string, from: number): number {
  const end = text.indexOf('\n', from);
  return end < 0 ? text.length : end;
}

/** What the escape at the start of this text stands for, and the escape's length. */
function unescape(text: string): [string, number] {
  const octal = /^\\0([0-3][0-7]{2})/.exec(text)?.[1];
  if (octal) return [String.fromCharCode(parseInt(octal, 8)), 5];
  const character = text[1] ?? '';
  return [ESCAPES[character] ?? ('$"\\'.includes(character) ? character : `\\${character}`), 2];
}

/** Undefined if there is no such file. `subject` names it in an error. */
export function readEnvText(file: string, subject = file, position?: () => Position | undefined): string | undefined {
  const content = readTextIfPresent(file, MAX_ENV_BYTES);
  if (content?.encoding.charset !== 'latin1') return content?.text;
  throw new UserError(`${subject} is neither UTF-8 nor UTF-16.`, { position: position?.(), hint: 'Save it as UTF-8.' });
}

/** Reads the env files of one container, in order. A value may refer to any variable that was set before it. */
export class EnvFiles {
  readonly variables = new Map<string, string>();
  /** They never quote a line or a value. */
  readonly warnings: Omit<Problem, 'severity'>[] = [];
  private readonly budget = new TextBudget('The variables of the env files come to', MAX_ENV_BYTES);
  private position!: Position;

  /**
   * @param outer the variables of a Compose project, which win over the files' own in a reference. With it, a line that
   * has only a name passes that variable on, `$$` is one dollar sign, and a name that is not set is empty.
   */
  constructor(private readonly outer?: Lookup) {}

  read(content: string, file: string): void {
    const text = content.replace(/\r\n?/g, '\n');
    for (let start = 0, line = 1; start < text.length;) {
      this.position = { file, line, column: 1 };
      const end = this.readEntry(text, start);
      line += text.slice(start, end).split('\n').length;
      start = end + 1;
    }
  }

  /** Returns where the entry ends. */
  private readEntry(text: string, start: number): number {
    const lineEnd = endOfLine(text, start);
    const line = text.slice(start, lineEnd);
    if (ONLY_A_COMMENT.test(line)) return lineEnd;
    const passed = this.outer && ONLY_A_NAME.exec(line)?.[1];
    if (passed) {
      const value = this.outer(passed);
      if (value !== undefined) this.variables.set(passed, this.count(value));
      return lineEnd;
    }
    const [assignment, name] = ASSIGNMENT.exec(line) ?? [];
    if (!assignment || !name) {
      this.warn(
        'This line is skipped: it does not give a variable a value.',
        'Write NAME=VALUE, with letters, digits, "_", "." and "-" in the name. Values never come from your shell.',
      );
      return lineEnd;
    }
    const { value, end } = this.readValue(text, start + assignment.length, lineEnd);
    if (value.includes('\0')) this.warn('This line is skipped: a value cannot hold a NUL character.', 'Remove it.');
    else this.variables.set(this.count(name), value);
    return end;
  }

  private readValue(text: string, from: number, lineEnd: number): { value: string; end: number } {
    const rest = text.slice(from, lineEnd);
    const bare = rest.slice(0, /\s#/.exec(rest)?.index).trim();
    // Backticks are quotes to Node's dotenv, which many of these files are written for.
    const quote = /^["'`]/.exec(bare)?.[0];
    if (!quote) return { value: this.expand(bare, false), end: lineEnd };

    const open = from + rest.indexOf(quote);
    const close = closingQuote(text, open);
    const end = endOfLine(text, close);
    if (close < 0 || !ONLY_A_COMMENT.test(text.slice(close + 1, end))) {
      this.warn('The quotes of this value do not match, so it is taken as it is.', 'Write a quote inside it as \\".');
      const isEnclosed = bare.length > 1 && bare.endsWith(quote);
      return { value: this.count(isEnclosed ? bare.slice(1, -1) : bare), end: lineEnd };
    }
    const inner = text.slice(open + 1, close);
    if (quote === '"') return { value: this.expand(inner, true), end };
    return { value: this.count(inner.replace(/\\(.)/gs, (pair, next) => (next === quote ? quote : pair))), end };
  }

  private expand(text: string, hasEscapes: boolean, depth = 0): string {
    const special = hasEscapes ? /[\\$]/g : /\$/g;
    let result = '';
    let done = 0;
    for (let found; (found = special.exec(text)); special.lastIndex = done) {
      result += this.count(text.slice(done, found.index));
      const [value, length] =
        found[0] === '$'
          ? this.dereference(text, found.index, hasEscapes, depth)
          : unescape(text.slice(found.index, found.index + 5));
      result += this.count(value);
      done = found.index + length;
    }
    return result + this.count(text.slice(done));
  }

  /** The value of the reference at `start`, and the reference's length. */
  private dereference(text: string, start: number, hasEscapes: boolean, depth: number): [string, number] {
    REFERENCE.lastIndex = start;
    const [head = '$', plainName, bracedName, operator = '}'] = REFERENCE.exec(text) ?? [];
    const name = plainName ?? bracedName;
    const keep = (length: number): [string, number] => {
      this.warn(
        'A "$" in this value is kept as it is: it names no variable that the env files set before it.',
        QUOTE_IT,
      );
      return [text.slice(start, start + length), length];
    };
    if (head === '$' || (head === '$$' && this.outer)) return ['$', head.length];
    if (!name) return keep(head.length);
    const value = this.outer?.(name) ?? this.variables.get(name);
    if (operator === '}' && value === undefined && this.outer) {
      this.warn('A "$" in this value names a variable that is not set, which counts as empty.', QUOTE_IT);
      return ['', head.length];
    }
    if (operator === '}') return value === undefined ? keep(head.length) : [value, head.length];

    const close = closingBrace(text, start + head.length);
    if (close < 0 || depth > MAX_NESTING) return keep(text.length - start);
    const length = close + 1 - start;
    const isSet = operator.startsWith(':') ? !!value : value !== undefined;
    const other = (): string => this.expand(text.slice(start + head.length, close), hasEscapes, depth + 1);
    if (operator.endsWith('+')) return [isSet ? other() : '', length];
    if (isSet) return [value ?? '', length];
    return operator.endsWith('-') ? [other(), length] : keep(length);
  }

  private count(text: string): string {
    return this.budget.spend(text, () => ({ position: this.position, hint: 'Put large values in a mounted file.' }));
  }

  private warn(message: string, hint: string): void {
    const { warnings, position } = this;
    if (warnings.length < MAX_WARNINGS && warnings.at(-1)?.position !== position)
      warnings.push({ message, position, hint });
  }
}
