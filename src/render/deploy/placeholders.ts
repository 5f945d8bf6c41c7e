import { isRecord } from '../../base/data.js';
import { TextBudget } from '../../base/limits.js';
import { lineAndColumn } from '../../base/source-text.js';

/** `{{.NAME}}` or `{{NAME}}` in the text of a manifest. */
export interface Placeholder {
  name: string;
  /** The placeholder as the user wrote it. */
  text: string;
  dotted: boolean;
  /** The position in the text, counting from 1. */
  line: number;
  column: number;
}

export type PlaceholderLookup = (placeholder: Placeholder) => string | undefined;

export interface PlaceholderTemplate {
  /** The YAML with a marker word in place of each placeholder. Line numbers are unchanged. */
  text: string;
  /** Replaces the marker words in the parsed data. A placeholder with no value is left as written. */
  fill<T>(parsed: T): { value: T; unresolved: Placeholder[] };
  /** Restores the placeholders in a line of `text`. */
  unmark(line: string): string;
}

const PLACEHOLDER = /\{\{[ \t]*(\.?)([A-Za-z_][\w.-]*)[ \t]*\}\}/g;
const MARK = /_odo_placeholder_(\d+)_/g;
const NUMBER_OR_BOOLEAN = /^(0|[1-9]\d*|true|false)$/;
/** These fields often hold other programs' templates: dashboards, alerts, configuration files. */
const FREE_TEXT_FIELDS = ['data', 'stringData', 'annotations'];

/** Unlike `{{.PORT}}`, one such as `{{.Value}}` is a Go template for some other program. */
export function isForeign({ dotted, name }: Placeholder): boolean {
  return dotted && !/^[A-Z][A-Z0-9_]+$/.test(name);
}

export function placeholderNames(text: string): string[] {
  return [...text.matchAll(PLACEHOLDER)].flatMap(([, , name]) => name ?? []);
}

function needsValue(placeholder: Placeholder, inFreeText: boolean): boolean {
  return placeholder.dotted ? !isForeign(placeholder) : !inFreeText;
}

/**
 * Strings are substituted after parsing, so that no value can change the document's structure. A number or
 * boolean is substituted before parsing, and so keeps its type unless the placeholder is quoted.
 */
export function toTemplate(source: string, lookup: PlaceholderLookup): PlaceholderTemplate {
  const marked: { placeholder: Placeholder; value?: string }[] = [];
  const budget = new TextBudget('The placeholders of a manifest expand to');
  const spend = (value: string): string => budget.spend(value, () => ({ hint: 'Use fewer, or shorter values.' }));
  const located = { text: source };
  const text = source.replace(PLACEHOLDER, (written, dot: string, name: string, offset: number) => {
    const placeholder = { name, text: written, dotted: !!dot, ...lineAndColumn(located, offset) };
    const value = lookup(placeholder);
    if (value !== undefined && NUMBER_OR_BOOLEAN.test(value)) return spend(value);
    return `_odo_placeholder_${marked.push({ placeholder, value }) - 1}_`;
  });

  function fill<T>(parsed: T): { value: T; unresolved: Placeholder[] } {
    const unresolved = new Set<Placeholder>();
    const fillText = (scalar: string, inFreeText: boolean): string =>
      scalar.replace(MARK, (mark, index: string) => {
        const { placeholder, value } = marked[Number(index)] ?? {};
        if (!placeholder) return mark;
        if (value === undefined && needsValue(placeholder, inFreeText)) unresolved.add(placeholder);
        return spend(value ?? placeholder.text);
      });
    const visit = (value: unknown, inFreeText: boolean): unknown => {
      if (typeof value === 'string') return fillText(value, inFreeText || value.includes('\n'));
      if (Array.isArray(value)) return value.map((item) => visit(item, inFreeText));
      if (!isRecord(value)) return value;
      const entries = Object.entries(value).map(([key, field]) => [
        fillText(key, inFreeText),
        visit(field, inFreeText || FREE_TEXT_FIELDS.includes(key)),
      ]);
      return Object.fromEntries(entries);
    };
    return { value: visit(parsed, false) as T, unresolved: [...unresolved] };
  }
  const unmark = (line: string): string =>
    line.replace(MARK, (mark, index: string) => marked[Number(index)]?.placeholder.text ?? mark);
  return { text, fill, unmark };
}
