/** Docker Compose's interpolation: `$NAME`, `${NAME}`, `${NAME:-default}` and its relatives, and `$$` for a dollar sign. */
import { type Position, type Problem, UserError } from '../base/errors.js';
import { TextBudget } from '../base/limits.js';

export type Lookup = (name: string) => string | undefined;

export interface Reference {
  name: string;
  /** One of `-`, `+` and `?`. After a colon, an empty value counts as unset. */
  operator?: string;
  /** What follows the operator. */
  operand: Template;
  written: string;
}

/** Its strings are plain text. */
export type Template = (string | Reference)[];

const SET_IT = 'Set it in the .env file, or in your shell.';
const MAX_NESTING = 20;
const START = /\$(?:\$|([A-Za-z_]\w*)|\{([A-Za-z_]\w*)(\}|:?[-+?])|\{)/g;

/** The brace that closes one that was opened just before `from`, or -1. */
export function closingBrace(text: string, from: number): number {
  for (let index = from, depth = 1; index < text.length; index++) {
    if (text[index] === '{') depth++;
    if (text[index] === '}' && --depth === 0) return index;
  }
  return -1;
}

export function parseTemplate(text: string, position?: Position, depth = 0): Template {
  const invalid = (): UserError =>
    new UserError('A "${" in this value does not start a reference to a variable.', {
      position,
      hint: 'Write ${NAME} or ${NAME:-default}, or "$$" for a dollar sign.',
    });
  const parts: Template = [];
  let done = 0;
  for (const { 0: head, 1: plain, 2: braced, 3: operator = '}', index } of text.matchAll(START)) {
    if (index < done) continue;
    parts.push(text.slice(done, index));
    done = index + head.length;
    const name = plain ?? braced;
    if (head === '$$') parts.push('$');
    else if (!name || depth > MAX_NESTING) throw invalid();
    else if (operator === '}') parts.push({ name, operand: [], written: head });
    else {
      const balanced = closingBrace(text, done);
      const close = balanced < 0 ? text.lastIndexOf('}') : balanced;
      if (close < done) throw invalid();
      const operand = parseTemplate(text.slice(done, close), position, depth + 1);
      done = close + 1;
      parts.push({ name, operator, operand, written: text.slice(index, done) });
    }
  }
  return [...parts, text.slice(done)].filter((part) => part !== '');
}

/** The text that parses to this template. */
export function formatTemplate(template: Template): string {
  const format = (part: string | Reference): string => {
    if (typeof part === 'string') return part.split('$').join('$$');
    return part.operator ? part.written : `\${${part.name}}`;
  };
  return template.map(format).join('');
}

/** Every variable that the template may read. */
export function namesIn(template: Template): string[] {
  return [
    ...new Set(template.flatMap((part) => (typeof part === 'string' ? [] : [part.name, ...namesIn(part.operand)]))),
  ];
}

export interface Interpolation {
  lookup: Lookup;
  position?: Position;
  /** Told of each variable that is unset and has no default. It counts as empty. */
  onUnset?: (name: string) => void;
}

export function unsetWarning(name: string, position: Position | undefined): Omit<Problem, 'severity'> {
  return { message: `The variable ${name} is not set, so it counts as empty.`, position, hint: SET_IT };
}

/** Throws if a variable that is marked with `?` has no value. The error never holds a variable's value. */
export function interpolate(template: Template, how: Interpolation): string {
  const budget = new TextBudget('The variables in this value expand to');
  const valueOf = ({ name, operator, operand }: Reference): string => {
    const value = how.lookup(name);
    if (!operator && value === undefined) how.onUnset?.(name);
    const isSet = operator?.startsWith(':') ? !!value : value !== undefined;
    if (operator?.endsWith('+')) return isSet ? interpolate(operand, how) : '';
    if (isSet || !operator) return value ?? '';
    if (operator.endsWith('-')) return interpolate(operand, how);
    const why = operand.length > 0 ? `: ${formatTemplate(operand)}` : '.';
    throw new UserError(`The variable ${name} needs a value${why}`, {
      position: how.position,
      hint: SET_IT,
    });
  };
  const explain = (): { position?: Position } => ({ position: how.position });
  return template.map((part) => (typeof part === 'string' ? part : budget.spend(valueOf(part), explain))).join('');
}
