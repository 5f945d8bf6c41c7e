import { Document, isMap, isScalar, isSeq, type ParsedNode, type ToStringOptions, visit } from 'yaml';
import { childOf, type DataPath, indexIn, isList } from './data.js';
import { type Position, UserError } from './errors.js';
import { unicodeEscape } from './escape.js';
import { readIfPresent } from './files.js';
import { MAX_TEXT_BYTES } from './limits.js';
import { tooLarge } from './read-limited.js';
import { positionAt, type SourceText } from './source-text.js';
import { decodeText } from './text.js';
import { readPlain } from './yaml-kubectl.js';
import { EMPTY_TREE, findPair, parseTrees, resolved, tolerate } from './yaml-tree.js';
import { UNKNOWN_ENCODING, withLineFeeds, type YamlOptions, type YamlTree } from './yaml-tree.js';

/** In a list, a string picks the item of that `name` or `id`. */
export type YamlPath = DataPath;

export interface YamlFile {
  /** Plain data, with anchors and merge keys resolved. `null` for an empty file. */
  value: unknown;
  /** Returns the position in the file closest to this path: that of a scalar value, or otherwise that of its key. */
  locate(path: YamlPath): Position;
  locateKey(path: YamlPath): Position;
  /**
   * Returns a position inside a string, such as an inlined file. It is exact for a `|` block; otherwise it is the
   * string's start.
   */
  locateInside(path: YamlPath, line: number, column: number): Position;
  /** Returns a scalar exactly as it was written, so that values like `1.10` and `007` can be read as text. */
  spelling(path: YamlPath): string | undefined;
  /** Returns the tag that is written on a value, such as Compose's `!reset`. */
  tag(path: YamlPath): string | undefined;
}

interface Found {
  node: ParsedNode | null;
  key?: ParsedNode;
  exact: boolean;
}

function find(tree: YamlTree, path: YamlPath): Found {
  let found: Found = { node: tree.root, exact: true };
  let value = tree.value;
  for (const step of path) {
    const node = resolved(tree, found.node);
    const pair = isMap(node) ? findPair(tree, node, String(step)) : undefined;
    const item = isSeq(node) && isList(value) ? node.items[indexIn(value, step)] : undefined;
    if (!pair && !item) return { ...found, exact: false };
    found = { node: item ?? pair!.value, key: pair?.key, exact: true };
    value = childOf(value, step);
  }
  return found;
}

function toFile(source: SourceText, tree: YamlTree): YamlFile {
  const at = (node: ParsedNode | null | undefined): Position => positionAt(source, node?.range[0] ?? 0);
  const locate = (path: YamlPath): Position => {
    const { node, key } = find(tree, path);
    return at(isScalar(node) && node.value !== null ? node : (key ?? node));
  };
  return {
    value: tree.value,
    locate,
    locateKey(path) {
      const { node, key } = find(tree, path);
      return at(key ?? node);
    },
    locateInside(path, line, column) {
      const node = resolved(tree, find(tree, path).node);
      if (!isScalar(node) || node.type !== 'BLOCK_LITERAL') return locate(path);
      const lines = source.text.slice(node.range[0], node.range[1]).split('\n');
      const own = lines[line];
      if (own === undefined) return locate(path);
      const indent =
        lines
          .slice(1)
          .find((text) => text.trim())
          ?.search(/\S/) ?? 0;
      const start = node.range[0] + lines.slice(0, line).join('\n').length + 1;
      return positionAt(source, start + Math.min(indent + column - 1, own.length));
    },
    spelling(path) {
      const { node, exact } = find(tree, path);
      const scalar = resolved(tree, node);
      return exact && isScalar(scalar) ? scalar.source : undefined;
    },
    tag(path) {
      const { node, exact } = find(tree, path);
      return exact ? resolved(tree, node)?.tag : undefined;
    },
  };
}

/** One document. A syntax error is a `UserError` with its position. */
export function parseYaml(text: string, file: string, options: YamlOptions = {}): YamlFile {
  const source = { text: withLineFeeds(text), file };
  const [first = EMPTY_TREE, second] = parseTrees(source, options);
  if (second) {
    const position = positionAt(source, second.root!.range[0]);
    tolerate(options, 'The file holds a second YAML document.', position, 'Only one is read: remove the others.');
  }
  return toFile(source, first);
}

/** Every document that is not empty. */
export function parseYamlDocuments(text: string, file: string, options: YamlOptions = {}): YamlFile[] {
  const source = { text: withLineFeeds(text), file };
  return parseTrees(source, options).map((tree) => toFile(source, tree));
}

/**
 * Decodes a YAML or JSON file. Bytes that are not UTF-8 or UTF-16 are ambiguous, so they are allowed only in comments.
 */
export function decodeYaml(bytes: Buffer, file: string): string {
  if (bytes.length > MAX_TEXT_BYTES) throw tooLarge(file, MAX_TEXT_BYTES);
  const { text, encoding } = decodeText(bytes);
  if (encoding.charset !== 'latin1') return text;
  const lossy = bytes.toString().replace(/^\uFEFF/, '');
  const source = { text: withLineFeeds(lossy), file };
  const values = parseTrees(source, { placeholders: true, warn: () => undefined }).map((tree) => tree.value);
  if (!JSON.stringify(values).includes('\uFFFD')) return lossy;
  const outsideComment = /^[^#\n\uFFFD]*\uFFFD/m.exec(lossy);
  const offset = outsideComment ? outsideComment.index + outsideComment[0].length - 1 : lossy.indexOf('\uFFFD');
  throw new UserError(UNKNOWN_ENCODING, {
    position: positionAt(source, offset),
    hint: 'Save the file as UTF-8.',
  });
}

/** Reads a YAML file in any supported encoding. Returns undefined if the file does not exist. */
export function readYamlIfPresent(path: string, options?: YamlOptions): YamlFile | undefined {
  const bytes = readIfPresent(path, MAX_TEXT_BYTES);
  return bytes && parseYaml(decodeYaml(bytes, path), path, options);
}

/** YAML forbids these or takes them for line breaks, or a terminal would act on them. The library leaves some raw. */
const UNPRINTABLE = /(?![\t\n])[\p{Cc}\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/gu;

export function escapeUnprintable(quoted: string): string {
  return quoted.replace(UNPRINTABLE, unicodeEscape);
}

function needsDoubleQuotes(text: string): boolean {
  // In a `|` block, the library loses or adds leading white space.
  return /^\s/.test(text) || text.search(UNPRINTABLE) >= 0 || readPlain(text) !== text;
}

/** Quotes any string that kubectl, or a parser of YAML 1.1 or 1.2, would read as something else. */
export function toYaml(value: unknown, style: ToStringOptions = {}): string {
  const document = new Document(value, { compat: 'yaml-1.1', aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value === 'string' && needsDoubleQuotes(node.value)) node.type = 'QUOTE_DOUBLE';
    },
  });
  return escapeUnprintable(document.toString({ doubleQuotedAsJSON: true, lineWidth: 0, ...style }));
}
