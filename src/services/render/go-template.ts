/**
 * Implements the subset of Go templates that mappings and naming strategies use: fields, literals, functions, pipes.
 */
import { childOf, isRecord } from '../../base/data.js';
import { UserError, type UserErrorOptions } from '../../base/errors.js';
import { TextBudget } from '../../base/limits.js';
import { didYouMean } from '../../base/suggest.js';
import { valueText } from './text-of.js';
import { stringifyJson } from '../../base/json.js';

/** The template is valid, but refers to a field that the data does not have, or does not have yet. */
export class MissingFieldError extends UserError {
  constructor(
    readonly path: unknown[],
    message: string,
    options: UserErrorOptions,
  ) {
    super(message, options);
  }
}

interface Scope {
  data: unknown;
  /** Counts what each function returns too, because one such as `json` can double its input. */
  budget: TextBudget;
}

const MAX_TEMPLATE_LENGTH = 64 * 1024;
const MAX_TOKENS = 500;

const TOKEN = /"(?:\\.|[^"\\])*"|`[^`]*`|[|()]|[^\s|()"`]+|\S/g;
const ACTION = /(?:\s*\{\{-\s|\{\{)((?:"(?:\\.|[^"\\])*"|`[^`]*`|[^"`])*?)(?:\s-\}\}\s*|\}\})/;

function lookUp(root: unknown, keys: unknown[]): unknown {
  let value = root;
  for (const key of keys) {
    const found = childOf(value, typeof key === 'number' ? key : valueText(key));
    if (found === undefined || found === null) {
      const known = isRecord(value) ? Object.keys(value) : [];
      throw new MissingFieldError(keys, `there is no field "${valueText(key)}"`, {
        hint:
          didYouMean(valueText(key), known) ??
          (known.length > 0 ? `The available fields are: ${known.join(', ')}.` : undefined),
      });
    }
    value = found;
  }
  return value;
}

const FUNCTIONS = new Map<string, (...args: unknown[]) => unknown>([
  ['upper', (value) => valueText(value).toUpperCase()],
  ['lower', (value) => valueText(value).toLowerCase()],
  ['title', (value) => valueText(value).replace(/\b[a-z]/g, (letter) => letter.toUpperCase())],
  ['json', (value) => stringifyJson(value)],
  ['urlquery', (value) => encodeURIComponent(valueText(value).replace(/\p{Surrogate}/gu, '\uFFFD'))],
  ['index', (value, ...keys) => lookUp(value, keys)],
]);

function unsupported(what: string): UserError {
  return new UserError(`odo cannot read ${what}`, {
    hint: `Use fields such as {{ .name.spec.port }}, quoted text, pipes, and ${[...FUNCTIONS.keys()].join(', ')}.`,
  });
}

function takeOperand(tokens: string[], scope: Scope): unknown {
  const token = tokens.shift() ?? '';
  if (token === '(') {
    const value = takePipeline(tokens, scope);
    if (tokens.shift() !== ')') throw unsupported('a "(" that is not closed');
    return value;
  }
  if (token.startsWith('.')) return lookUp(scope.data, token.split('.').filter(Boolean));
  if (/^`.*`$/s.test(token)) return token.slice(1, -1);
  if (/^("(\\["\\nrt]|[^"\\\p{Cc}])*"|0|[1-9]\d*)$/u.test(token)) return JSON.parse(token);
  throw unsupported(token ? `"${token}"` : 'an empty action');
}

function takePipeline(tokens: string[], scope: Scope, piped: unknown[] = []): unknown {
  const call = FUNCTIONS.get(tokens[0] ?? '');
  let value: unknown;
  if (call) {
    const name = tokens.shift();
    const args: unknown[] = [];
    while (tokens.length > 0 && tokens[0] !== '|' && tokens[0] !== ')') args.push(takeOperand(tokens, scope));
    if (args.length + piped.length === 0) throw unsupported(`"${name}" without a value`);
    value = call(...args, ...piped);
    if (typeof value === 'string') scope.budget.spend(value);
  } else if (piped.length > 0) {
    throw unsupported(`"${tokens[0] ?? ''}" after a pipe`);
  } else {
    value = takeOperand(tokens, scope);
  }
  if (tokens[0] !== '|') return value;
  tokens.shift();
  return takePipeline(tokens, scope, [value]);
}

function evaluate(action: string, scope: Scope): string {
  const tokens = [...(action.match(TOKEN) ?? [])];
  if (tokens.length > MAX_TOKENS) throw unsupported(`an action of more than ${MAX_TOKENS} words`);
  const value = takePipeline(tokens, scope);
  if (tokens.length > 0) throw unsupported(`"${tokens[0]}"`);
  return scope.budget.spend(valueText(value));
}

/** @param what names the template for messages, such as `The mapping "URL"` */
export function fillTemplate(template: string, data: unknown, what: string): string {
  const scope = { data, budget: new TextBudget('it expands to') };
  try {
    if (template.length > MAX_TEMPLATE_LENGTH) throw unsupported(`more than ${MAX_TEMPLATE_LENGTH} characters`);
    const parts = template.split(ACTION).map((part, index) => {
      if (index % 2 === 1) return evaluate(part, scope);
      if (part.includes('{{')) throw unsupported('a "{{" that is not closed');
      return part;
    });
    return parts.join('');
  } catch (error) {
    if (error instanceof UserError) error.message = `${what} cannot be filled in: ${error.message.replace(/\.$/, '')}.`;
    throw error;
  }
}
