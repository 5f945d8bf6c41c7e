/** The JSONPath of kubectl, in which binding annotations are written: text with `{.a.b}` expressions in it. */
import { childOf, isRecord } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import { TextBudget } from '../../base/limits.js';
import { valueText } from './text-of.js';

const MAX_PATH_LENGTH = 500;

const STEPS = {
  everything: /^(?:\.\*|\.?\[\*\])/,
  quoted: /^\.?\[\s*(['"])(.*?)\1\s*\]/,
  position: /^\.?\[(-?\d+)\]/,
  filter: /^\.?\[\?\(\s*@?(.+?)\s*(==|!=)\s*(['"]?)(.*?)\3\s*\)\]/,
  field: /^\.((?:\\.|[^.[\\])+)/,
};

function childrenOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  return isRecord(value) ? Object.values(value) : [];
}

function firstStep(path: string): { length: number; select: (value: unknown) => unknown[] } | undefined {
  let match = STEPS.everything.exec(path);
  if (match) return { length: match[0].length, select: childrenOf };

  if ((match = STEPS.filter.exec(path))) {
    const [, inner = '', operator, , wanted] = match;
    const passes = (item: unknown): boolean =>
      (valueText(selectAll(item, inner)[0]) === wanted) === (operator === '==');
    return { length: match[0].length, select: (value) => childrenOf(value).filter(passes) };
  }

  if ((match = STEPS.position.exec(path))) {
    const position = Number(match[1]);
    return { length: match[0].length, select: (value) => [childrenOf(value).at(position)] };
  }

  match = STEPS.quoted.exec(path) ?? STEPS.field.exec(path);
  if (!match) return undefined;
  const key = match.at(-1)!.replace(/\\(.)/g, '$1');
  return { length: match[0].length, select: (value) => [childOf(value, key)] };
}

function selectAll(root: unknown, path: string): unknown[] {
  if (path.length > MAX_PATH_LENGTH) throw new UserError(`A JSONPath can have at most ${MAX_PATH_LENGTH} characters.`);
  let values = [root];
  for (let rest = path.trim().replace(/^\$/, ''); rest && rest !== '.';) {
    const step = firstStep(rest);
    if (!step) throw new UserError(`odo cannot read the JSONPath {${path}} at "${rest}".`);
    values = values.flatMap(step.select).filter((value) => value !== undefined && value !== null);
    rest = rest.slice(step.length);
  }
  return values;
}

/**
 * A template that is a single expression returns its values. One that also has text returns a single string. The result
 * is empty if any expression matches nothing.
 */
export function evaluatePath(root: unknown, template: string): unknown[] {
  const parts = template.split(/\{([^{}]*)\}/);
  if (parts.length === 3 && !parts[0] && !parts[2]) return selectAll(root, parts[1]!);
  const found = parts.map((part, index) => (index % 2 === 0 ? [part] : selectAll(root, part)));
  if (found.some((values) => values.length === 0)) return [];
  const budget = new TextBudget('The JSONPath expands to');
  return [found.map((values) => values.map((value) => budget.spend(valueText(value))).join(' ')).join('')];
}
