/** JSON with comments and trailing commas, as VS Code's own files are. */
import {
  findNodeAtLocation,
  type Node,
  parse,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser/lib/esm/main.js';
import type { DataPath } from './data.js';
import { type Position, UserError } from './errors.js';
import { unicodeEscape } from './escape.js';
import { positionAt, type SourceText } from './source-text.js';

const MAX_DEPTH = 200;

function checkDepth(text: string, file: string): void {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/"(?:[^"\\\n]|\\.)*"|[[\]{}]/g)) {
    if ('[{'.includes(token)) depth++;
    else if (']}'.includes(token)) depth--;
    if (depth <= MAX_DEPTH) continue;
    const position = positionAt({ text, file }, index);
    throw new UserError(`The JSON is nested more than ${MAX_DEPTH} levels deep.`, { position, hint: 'Flatten it.' });
  }
}

/** Returns undefined for a file that is empty or has only comments. */
export function parseJsonc(text: string, file: string): unknown {
  checkDepth(text, file);
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (!errors[0]) return value;
  const reason = printParseErrorCode(errors[0].error).replace(/\B(?=[A-Z])/g, ' ');
  throw new UserError(`Invalid JSON: ${reason.toLowerCase()}.`, {
    position: positionAt({ text, file }, errors[0].offset),
    hint: 'Check the commas, quotes and brackets here and just above.',
  });
}

/** Returns a function that gives the position closest to a path: that of a key, or of an item of a list. */
export function jsoncLocator(source: SourceText): (path: DataPath) => Position {
  const root = parseTree(source.text, [], { allowTrailingComma: true });
  return (path) => {
    const found = path
      .map((_, cut) => root && findNodeAtLocation(root, path.slice(0, path.length - cut)))
      .find(Boolean);
    const node = found?.parent?.type === 'property' ? found.parent : (found ?? root);
    return positionAt(source, node?.offset ?? 0);
  };
}

function indentationAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', offset) + 1))![0];
}

/** This avoids the library's `modify`, which reformats the neighbouring entry. */
function addLastChild(text: string, parent: Node, write: (unit: string) => string): string {
  const lineEnd = /\r?\n/.exec(text)?.[0] ?? '\n';
  const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const outer = indentationAt(text, parent.offset);
  const child = `\n${write(unit)}`.replaceAll('\n', lineEnd + outer + unit);
  const last = parent.children?.at(-1);
  const end = last ? last.offset + last.length : parent.offset + 1;
  const [rest = '', trailingComma = '', comment = ''] = /^(?:[ \t]*(,))?([ \t]*\/\/[^\r\n]*)?/.exec(text.slice(end))!;
  const closesOnThisLine = /^[ \t]*[\]}]/.test(text.slice(end + rest.length));
  const inserted = (last ? ',' : '') + comment + child + trailingComma + (closesOnThisLine ? lineEnd + outer : '');
  return text.slice(0, end) + inserted + text.slice(end + rest.length);
}

/** Appends an item to a list in the top-level object, and creates the list if needed. All other text is preserved. */
export function appendToJsonc(text: string, list: string, item: unknown, asciiOnly = false): string {
  const json = (value: unknown, unit: string): string =>
    JSON.stringify(value, null, unit).replace(/[\u0080-\uffff]/g, (each) => (asciiOnly ? unicodeEscape(each) : each));
  const root = parseTree(text, [], { allowTrailingComma: true })!;
  const existing = root.children!.findLast(({ children }) => children![0]!.value === list)?.children![1];
  if (existing) return addLastChild(text, existing, (unit) => json(item, unit));
  return addLastChild(text, root, (unit) => `"${list}": ${json([item], unit)}`);
}
