/** Single changes to YAML text, each written in the style of its surroundings. */
import { isAlias, isCollection, isMap, isScalar, isSeq, visit } from 'yaml';
import type { CST, ParsedNode, YAMLMap, YAMLSeq } from 'yaml';
import { isList, isRecord } from './data.js';
import { escapeUnprintable, toYaml } from './yaml.js';

export type Collection = YAMLMap.Parsed | YAMLSeq.Parsed;

/** A pair of a mapping or an item of a list. */
interface Entry {
  start: number;
  /** Just past its `:` or `-`. */
  afterIndicator: number;
  /** Just past its last character, before any comment. */
  end: number;
  value: ParsedNode | null;
}

const PROPERTIES = ['anchor', 'tag', 'explicit-key-ind', 'seq-item-ind'];

function firstProperty(tokens: CST.SourceToken[] | undefined): CST.SourceToken | undefined {
  return tokens?.find((token) => PROPERTIES.includes(token.type));
}

function isEmptyNode(node: ParsedNode | null): boolean {
  return !node || node.range[0] === node.range[1];
}

function isBlock(node: ParsedNode | null): boolean {
  return isScalar(node) ? node.type!.startsWith('BLOCK') : isCollection(node) && !node.flow;
}

function flowYaml(value: unknown): string {
  if (isList(value)) return `[${value.map(flowYaml).join(', ')}]`;
  if (isRecord(value)) {
    const pairs = Object.entries(value).map(([key, item]) => `${flowYaml(key)}: ${flowYaml(item)}`);
    return pairs.length > 0 ? `{ ${pairs.join(', ')} }` : '{}';
  }
  const plain = typeof value === 'string' && /^[\w/][\w./-]*$/.test(value) && toYaml(value) === `${value}\n`;
  return plain ? value : escapeUnprintable(JSON.stringify(value));
}

/** Each method returns the whole new text. */
export class Splicer {
  private readonly lineEnd: string;
  private readonly json: boolean;
  private indent = 2;
  private indentSeq = true;

  /** @param blockStrings whether a string of several lines may become a `|` block */
  constructor(
    private readonly text: string,
    root: ParsedNode | null,
    private readonly blockStrings: boolean,
  ) {
    this.lineEnd = /\r?\n/.exec(text)?.[0] ?? '\n';
    this.json = /^\s*[{[]\s*["{}]/.test(text);
    this.learnIndentation(root);
  }

  /** Writes the content of an empty document. */
  fill(value: unknown): string {
    const comments = this.text.replace(/^(null|~)[ \t]*$/m, '');
    const separator = /(^|\n)$/.test(comments) ? '' : this.lineEnd;
    return comments + separator + this.block(value, 0) + this.lineEnd;
  }

  replaceRoot(root: ParsedNode, value: unknown): string {
    const written = this.json ? this.flow(value, 0, true) : this.block(value, 0);
    return this.splice(root.range[0], this.endOf(root), written);
  }

  replace(parent: Collection, index: number, value: unknown): string {
    const entry = this.entries(parent)[index]!;
    const old = entry.value;
    if (parent.flow || (isCollection(old) && old.flow && old.items.length > 0 && typeof value === 'object')) {
      const written = this.requoted(old, value) ?? this.flow(value, entry.start, this.spansLines(parent));
      if (!isEmptyNode(old)) return this.splice(old!.range[0], entry.end, written);
      return this.splice(entry.end, entry.end, `${this.text[entry.end - 1] === ':' ? '' : ':'} ${written}`);
    }
    const column = this.columnOf(entry.start);
    const written = isMap(parent) ? this.block({ k: value }, column).slice(2) : this.block([value], column).slice(1);
    const requoted = this.requoted(old, value);
    if (!isEmptyNode(old) && !isBlock(old) && (requoted || !written.includes('\n'))) {
      return this.splice(old!.range[0], entry.end, requoted ?? written.slice(1));
    }
    // The comment on the entry's first line stays there.
    const end = this.endOfLine(entry.end);
    const firstLine = this.text.slice(entry.afterIndicator, this.endOfLine(entry.afterIndicator));
    const comment = isBlock(old) ? (/^[^#'"]*?(\s+#.*)/.exec(firstLine)?.[1] ?? '') : this.text.slice(entry.end, end);
    return this.splice(
      entry.afterIndicator,
      end,
      written.replace(/^[^\r\n]*/, (line) => line + comment),
    );
  }

  /** Appends an entry to a non-empty collection. `key` is for a mapping. */
  add(parent: Collection, key: string | undefined, value: unknown): string {
    const last = this.entries(parent).at(-1)!;
    if (parent.flow) {
      const ownLine = this.startsLine(last.start);
      const gap = ownLine ? this.lineEnd + this.indentationAt(last.start) : ' ';
      const label = key === undefined ? '' : `${this.flow(key, 0, false)}: `;
      const written = gap + label + this.flow(value, last.start, ownLine);
      const comment = (ownLine && /^[ \t]+#[^\r\n]*/.exec(this.text.slice(last.end))?.[0]) || '';
      return this.splice(last.end, last.end + comment.length, `,${comment}${written}`);
    }
    const column = this.columnOf(last.start);
    const end = this.endOfLine(last.end);
    const written = this.block(key === undefined ? [value] : { [key]: value }, column);
    return this.splice(end, end, this.lineEnd + ' '.repeat(column) + written);
  }

  /** Removes one entry of a collection that has several. */
  remove(parent: Collection, index: number): string {
    const entries = this.entries(parent);
    const { start, end } = entries[index]!;
    const [previous, next] = [entries[index - 1], entries[index + 1]];
    if (parent.flow) return this.removeFromFlow(start, end, previous, next);
    const lineEnd = this.endOfLine(end);
    if (!this.startsLine(start)) {
      // It shares its line with the dash of a list item.
      return this.splice(start, next && !this.text.slice(lineEnd, next.start).trim() ? next.start : lineEnd, '');
    }
    const lineStart = start - this.columnOf(start);
    if (lineEnd < this.text.length) return this.splice(lineStart, this.text.indexOf('\n', lineEnd) + 1, '');
    return this.text.slice(0, lineStart).replace(/\r?\n$/, '');
  }

  private removeFromFlow(start: number, end: number, previous?: Entry, next?: Entry): string {
    if (next) {
      const between = this.text.slice(end, next.start);
      return this.splice(start, next.start, between.replace(/^\s*,[ \t]*(#[^\r\n]*)?\s*/, ''));
    }
    const between = this.text.slice(previous!.end, start);
    const comments = between.includes('#') ? between.replace(/^\s*,/, '').trimEnd() : '';
    const lineIsOver = /^[ \t]*\r?\n/.test(this.text.slice(end));
    const gap = comments && !lineIsOver ? this.lineEnd + this.indentationAt(start) : '';
    return this.splice(previous!.end, end, comments + gap);
  }

  private learnIndentation(root: ParsedNode | null): void {
    let mapStep: number | undefined;
    let listStep: number | undefined;
    visit(root, {
      Pair: (_, { key, value }) => {
        if (!isScalar(key) || !isCollection(value) || value.flow) return;
        const step = this.columnOf(value.range![0]) - this.columnOf(key.range![0]);
        if (isSeq(value)) listStep ??= step;
        else mapStep ??= step;
      },
    });
    this.indent = Math.max(mapStep ?? listStep ?? 2, 2);
    this.indentSeq = listStep !== 0;
  }

  private entries(collection: Collection): Entry[] {
    if (isMap(collection)) {
      return collection.items.map(({ key, value, srcToken }) => {
        const colon = srcToken?.sep?.find((token) => token.type === 'map-value-ind');
        const start = firstProperty(srcToken?.start)?.offset ?? key.range[0];
        return this.entry(start, colon ? colon.offset + 1 : key.range[1], value);
      });
    }
    const tokens = (collection.srcToken as CST.BlockSequence).items.filter(
      (item) => item.value ?? item.key ?? firstProperty(item.start),
    );
    return collection.items.map((item, index) => {
      const start = firstProperty(tokens[index]?.start)?.offset ?? item.range[0];
      return this.entry(start, start + 1, item);
    });
  }

  private entry(start: number, afterIndicator: number, value: ParsedNode | null): Entry {
    return { start, afterIndicator, value, end: isEmptyNode(value) ? afterIndicator : this.endOf(value!) };
  }

  private endOf(node: ParsedNode): number {
    if (isAlias(node) || !isBlock(node)) return node.range[1];
    if (!isScalar(node)) return this.entries(node).at(-1)!.end;
    const source = this.text.slice(node.range[0], node.range[1]);
    const keepsBlankLines = /^.\d?\+/.test(source);
    return node.range[0] + source.replace(keepsBlankLines ? /\r?\n[ \t]*$/ : /(\r?\n[ \t]*)+$/, '').length;
  }

  /** Quotes a string in the same style as the string that it replaces. */
  private requoted(old: ParsedNode | null, value: unknown): string | undefined {
    if (!isScalar(old) || typeof value !== 'string' || /[\t\n]/.test(value)) return undefined;
    if (escapeUnprintable(value) !== value) return undefined;
    if (old.type === 'QUOTE_SINGLE') return `'${value.replaceAll("'", "''")}'`;
    return old.type === 'QUOTE_DOUBLE' ? JSON.stringify(value) : undefined;
  }

  /** Block style, for a first line that starts at `column`. */
  private block(value: unknown, column: number): string {
    const strings = this.blockStrings ? {} : { blockQuote: false };
    const type = this.blockStrings
      ? undefined
      : ({ defaultStringType: 'QUOTE_DOUBLE', defaultKeyType: 'PLAIN' } as const);
    const yaml = toYaml(value, { indent: this.indent, indentSeq: this.indentSeq, ...strings, ...type });
    return this.indented(yaml.slice(0, -1), ' '.repeat(column));
  }

  private flow(value: unknown, offset: number, ownLines: boolean): string {
    if (!this.json) return flowYaml(value);
    const unit = ownLines ? (/\n([ \t]+)/.exec(this.text)?.[1] ?? '  ') : undefined;
    return this.indented(escapeUnprintable(JSON.stringify(value, null, unit)), this.indentationAt(offset));
  }

  private indented(text: string, indentation: string): string {
    return text
      .split('\n')
      .map((line, index) => (index > 0 && line ? indentation + line : line))
      .join(this.lineEnd);
  }

  private spansLines({ range }: Collection): boolean {
    return this.text.slice(range[0], range[1]).includes('\n');
  }

  private columnOf(offset: number): number {
    return offset === 0 ? 0 : offset - this.text.lastIndexOf('\n', offset - 1) - 1;
  }

  private indentationAt(offset: number): string {
    return /^[ \t]*/.exec(this.text.slice(offset - this.columnOf(offset), offset))![0];
  }

  private startsLine(offset: number): boolean {
    return this.indentationAt(offset).length === this.columnOf(offset);
  }

  private endOfLine(offset: number): number {
    return offset + this.text.slice(offset).search(/\r?\n|$/);
  }

  private splice(start: number, end: number, inserted: string): string {
    return this.text.slice(0, start) + inserted + this.text.slice(end);
  }
}
