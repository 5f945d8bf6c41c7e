/** Positions in a text, and the excerpt that an error may show of it. */
import type { Position } from './errors.js';

export interface SourceText {
  text: string;
  file: string;
}

type Text = Pick<SourceText, 'text'>;

const MAX_SHOWN_LINE = 400;
/** How far up to look for the keys that a line is under. */
const MAX_LINES_ABOVE = 500;

const SECRET_KIND = /\bkind["']?\s*:\s*["']?Secret\b/;
const SECRET_DATA = /\b(?:data|stringData)["']?\s*:/;
const CREDENTIAL_KEY = /(?:password|passwd|token|secret|api[-_]?key|key-data|auth)["']?\s*:\s*[^\s{]/i;
const CREDENTIAL_IN_URL = /:\/\/[^\s/]+@|:\/\/\S+\?\S*(?:token|sig|key|secret|password)\w*=/i;

const indexes = new WeakMap<Text, { lineStarts: number[]; hasSecret: boolean }>();

/** Made once per text, because a file may have a finding on each of its lines. */
function indexOf(source: Text): { lineStarts: number[]; hasSecret: boolean } {
  let index = indexes.get(source);
  if (index) return index;
  index = { lineStarts: [0], hasSecret: SECRET_KIND.test(source.text) };
  for (let at = 0; (at = source.text.indexOf('\n', at) + 1);) index.lineStarts.push(at);
  indexes.set(source, index);
  return index;
}

export function lineAndColumn(source: Text, offset: number): { line: number; column: number } {
  const { lineStarts } = indexOf(source);
  let [low, high] = [1, lineStarts.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (lineStarts[middle]! <= offset) low = middle + 1;
    else high = middle;
  }
  return { line: low, column: Math.min(offset, source.text.length) - lineStarts[low - 1]! + 1 };
}

/** The start of a line: enough to tell whether it can be shown. */
function lineText(source: Text, line: number): string {
  const { [line - 1]: start = 0, [line]: next = Infinity } = indexOf(source).lineStarts;
  return source.text.slice(start, Math.min(next - 1, start + MAX_SHOWN_LINE + 2)).replace(/\r$/, '');
}

/** Judged by the nearest key of an object above the line, since the text may not parse. */
function isUnderSecretData(source: Text, line: number): boolean {
  for (let above = line; above > Math.max(0, line - MAX_LINES_ABOVE); above--) {
    const text = lineText(source, above);
    if (SECRET_DATA.test(text)) return true;
    if (/^\s*(?:---|(?:- )?(?:apiVersion|metadata|spec):)/.test(text)) return false;
  }
  return line > MAX_LINES_ABOVE;
}

/** Whether the line has a credential, or is among the values of a Secret. */
export function mayHoldSecret(source: Text, line: number): boolean {
  const text = lineText(source, line);
  if (CREDENTIAL_KEY.test(text) || CREDENTIAL_IN_URL.test(text)) return true;
  return indexOf(source).hasSecret && isUnderSecretData(source, line);
}

export function positionIn(source: SourceText, line: number, column: number): Position {
  const text = lineText(source, line);
  const isShown = text.length <= MAX_SHOWN_LINE && !mayHoldSecret(source, line);
  return { file: source.file, line, column, sourceLine: isShown ? text : undefined };
}

export function positionAt(source: SourceText, offset: number): Position {
  const { line, column } = lineAndColumn(source, offset);
  return positionIn(source, line, column);
}
