/** JSON with comments and trailing commas, as VS Code's own files are. */
import { applyEdits, modify, parse, type ParseError, printParseErrorCode } from 'jsonc-parser/lib/esm/main.js';
import { UserError } from './errors.js';
import { positionAt } from './yaml-tree.js';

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

/** Nothing for a file that is empty but for comments. */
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

/** Adds an item to a top-level list, making the list if need be. Comments and the other items stay. */
export function appendToJsonc(text: string, list: string, item: unknown, asciiOnly = false): string {
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length };
  const escaped = (content: string): string =>
    content.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const edits = modify(text, [list, -1], item, { formattingOptions });
  return applyEdits(text, asciiOnly ? edits.map((edit) => ({ ...edit, content: escaped(edit.content) })) : edits);
}
