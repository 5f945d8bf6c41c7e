/**
 * Parses YAML to a syntax tree and plain data, with size limits. Only yaml.ts and the editor should use this module.
 */
import { Composer, isAlias, isMap, isScalar, isSeq, Lexer, Parser } from 'yaml';
import type { Alias, CST, Document, Pair, ParsedNode, ScalarTag, YAMLMap } from 'yaml';
import { isList, isRecord, setOwn } from './data.js';
import { type Position, type Problem, UserError } from './errors.js';
import { inMebibytes, MAX_TEXT_BYTES } from './limits.js';
import { lineAndColumn, mayHoldSecret, positionAt, type SourceText } from './source-text.js';
import { kubectlKey, kubectlValue, ScalarFault } from './yaml-kubectl.js';

export const UNKNOWN_ENCODING = 'The encoding of this text is unknown: it is neither UTF-8 nor UTF-16.';
const MAX_DEPTH = 200;
const MAX_ALIASED_VALUES = 100_000;
/** Each takes some hundred bytes while the text is parsed. 10 MiB of ordinary YAML has fewer. */
const MAX_TOKENS = 2_000_000;

export type YamlPair = Pair<ParsedNode, ParsedNode | null>;

export interface YamlOptions {
  /** Reads `yes`, `no`, `on` and `off` as booleans, as Kubernetes' tools do. */
  wordBooleans?: boolean;
  /** Reads scalars, keys and merges exactly as kubectl does. A value may then be a `bigint`. */
  asKubectl?: boolean;
  /** Reads an unquoted `{{name}}` as text, not as a mapping within a mapping. */
  placeholders?: boolean;
  /**
   * Called for a duplicate key (the last is used) or a second document (the first is used). If absent, both are errors.
   */
  warn?: (problem: Problem) => void;
}

export interface YamlTree {
  root: ParsedNode | null;
  value: unknown;
  /** The anchored node of each alias. */
  targets: Map<Alias, ParsedNode>;
  /** The data of one of its nodes. */
  read(node: ParsedNode | null): unknown;
}

export const EMPTY_TREE: YamlTree = { root: null, value: null, targets: new Map(), read: () => null };

const octal: ScalarTag = {
  tag: 'tag:yaml.org,2002:int',
  default: true,
  test: /^0[0-7]+$/,
  resolve: (digits) => parseInt(digits, 8),
};

const wordBoolean: ScalarTag = {
  tag: 'tag:yaml.org,2002:bool',
  default: true,
  test: /^(?:[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF|[Tt]rue|TRUE|[Ff]alse|FALSE)$/,
  resolve: (word) => /^(yes|on|true)$/i.test(word),
};

const SYNTAX_HINTS: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_INDENT: 'Line this entry up with its neighbours, and close any open bracket above it.',
  BLOCK_AS_IMPLICIT_KEY: 'Check the indentation, and put a value that holds ": " in quotes.',
  MULTILINE_IMPLICIT_KEY: 'Check the indentation, and that each key ends in a colon and a space.',
  BAD_DQ_ESCAPE: 'Use single quotes, or double each backslash.',
  BAD_SCALAR_START: 'Put the value in quotes.',
};

/** Common causes of syntax errors, with clearer messages than the parser's. */
const KNOWN_CAUSES: [RegExp, string, string][] = [
  [/^<{7} /m, 'The file holds a merge conflict.', 'Resolve the conflict.'],
  [/^\s*<(!doctype )?html/i, 'This is a web page, not YAML.', 'Use the address of the raw file.'],
  [/^```/m, 'The file holds a Markdown fence.', 'Remove the lines with backticks.'],
  [/(?<=^ *(?:-|[\w.-]+:)?)\u00A0/m, 'This is a no-break space.', 'Replace it with an ordinary space.'],
  [/^[ \t]*\/\/ /m, 'YAML has no // comments.', 'Start a comment with #.'],
  [/\uFFFD/, UNKNOWN_ENCODING, 'Save the file as UTF-8.'],
];

/** Converts CR-only line endings, which the parser does not support, to LF. Offsets do not change. */
export function withLineFeeds(text: string): string {
  return text.includes('\n') ? text : text.replaceAll('\r', '\n');
}

function failure(source: SourceText, offset: number, message: string, hint: string): UserError {
  return new UserError(message, { position: positionAt(source, offset), hint });
}

/** In place of a message that would quote the text at this offset. */
function refuseSecretValue(source: SourceText, offset: number): void {
  if (!mayHoldSecret(source, lineAndColumn(source, offset).line)) return;
  const hint = 'Put the value in single quotes, and check the indentation here and just above.';
  throw failure(source, offset, 'Invalid YAML. The line is not shown, because it may hold a credential.', hint);
}

function tooDeep(source: SourceText, offset: number): UserError {
  return failure(source, offset, `The YAML is nested more than ${MAX_DEPTH} levels deep.`, 'Flatten it.');
}

/** Counts without keeping anything, so that a refusal needs no memory. */
function checkTokenCount({ text, file }: SourceText): void {
  if (text.length < MAX_TOKENS / 2) return;
  const lexemes = new Lexer().lex(text);
  for (let count = 0; !lexemes.next().done; count++) {
    if (count === MAX_TOKENS)
      throw new UserError(`${file} has more than ${MAX_TOKENS} YAML tokens.`, { hint: 'Split it.' });
  }
}

/** The parser is driven by hand so that deep nesting is refused before the recursive composer sees it. */
function* tokensOf(source: SourceText): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(source.text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === 'error') return;
    }
    if (parser.stack.length > MAX_DEPTH) throw tooDeep(source, parser.offset);
  }
  yield* parser.end();
}

export function keyOf({ key }: YamlPair): string | undefined {
  return isScalar(key) ? key.source : undefined;
}

export function isMergePair({ key }: YamlPair): boolean {
  return isScalar(key) && key.type === 'PLAIN' && key.source === '<<';
}

export function tolerate(options: YamlOptions, message: string, position: Position, hint: string): void {
  if (!options.warn) throw new UserError(message, { position, hint });
  options.warn({ severity: 'warning', message, position, hint });
}

/** Turns one document into data. Every alias becomes a copy, so that no two parts of the result are shared. */
class DataReader {
  readonly targets = new Map<Alias, ParsedNode>();
  private readonly anchors = new Map<string, ParsedNode>();
  private readonly open = new Set<ParsedNode>();
  private outerAlias?: Alias.Parsed;

  constructor(
    private readonly source: SourceText,
    private readonly options: YamlOptions,
    /** What the aliases of all the text's documents have expanded to. */
    private readonly aliased: { values: number; bytes: number },
  ) {}

  read(node: ParsedNode | null): unknown {
    if (!node) return null;
    if (isAlias(node)) return this.readAlias(node);
    if (this.outerAlias) this.countCopy(node, this.outerAlias);
    else if (node.anchor) this.anchors.set(node.anchor, node);
    if (isScalar(node) && this.options.asKubectl) return this.unlessFaulty(kubectlValue(node), node);
    if (isScalar(node)) return typeof node.value === 'symbol' ? node.source : node.value;
    const placeholder = this.options.placeholders && isMap(node) && node.flow && this.readPlaceholder(node);
    if (placeholder) return placeholder;
    if (this.open.size > MAX_DEPTH) throw tooDeep(this.source, node.range[0]);
    this.open.add(node);
    const value = isSeq(node) ? node.items.map((item) => this.read(item)) : this.readMap(node);
    this.open.delete(node);
    return value;
  }

  private readPlaceholder({ range: [start, end] }: ParsedNode): string | undefined {
    const written = this.source.text.slice(start, end);
    if (!/^\{\{[^{}\n]+\}\}$/.test(written)) return undefined;
    const message = `Without quotes, other YAML parsers read ${written} as a mapping instead of text.`;
    const position = positionAt(this.source, start);
    if (!this.outerAlias) this.options.warn?.({ severity: 'warning', message, position, hint: 'Put it in quotes.' });
    return written;
  }

  private countCopy(node: ParsedNode, alias: Alias.Parsed): void {
    if (isScalar(node)) this.aliased.bytes += node.source.length;
    if (++this.aliased.values <= MAX_ALIASED_VALUES && this.aliased.bytes <= MAX_TEXT_BYTES) return;
    const message = `The aliases expand to more than ${MAX_ALIASED_VALUES} values or ${inMebibytes(MAX_TEXT_BYTES)}.`;
    throw this.fail(alias, message, 'Use fewer aliases within aliases.');
  }

  private readAlias(alias: Alias.Parsed): unknown {
    const target = this.targets.get(alias) ?? this.anchors.get(alias.source);
    if (!target) {
      refuseSecretValue(this.source, alias.range[0]);
      const hint = `Define &${alias.source} above it, or put the value in quotes if it is text.`;
      throw this.fail(alias, `The alias *${alias.source} has no anchor.`, hint);
    }
    if (this.open.has(target)) {
      throw this.fail(alias, `The alias *${alias.source} is inside its own anchor.`, 'Move it outside.');
    }
    this.targets.set(alias, target);
    const outer = this.outerAlias;
    this.outerAlias ??= alias;
    const value = this.read(target);
    this.outerAlias = outer;
    return value;
  }

  private readMap(map: YAMLMap.Parsed): Record<string, unknown> {
    const record: Record<string, unknown> = {};
    const written = new Set<string>();
    for (const pair of map.items) {
      if (isMergePair(pair)) {
        this.merge(record, pair);
        continue;
      }
      const key = this.readKey(pair);
      if (key === undefined) {
        const hint = 'Put text that starts with "{" or "[" in quotes.';
        throw this.fail(pair.key ?? map, 'A key must be plain text.', hint);
      }
      if (this.outerAlias) this.aliased.bytes += key.length;
      if (written.has(key) && !this.outerAlias) {
        const position = positionAt(this.source, pair.key.range[0]);
        tolerate(this.options, `The key \`${key}\` is given twice.`, position, 'Keep one of the two.');
      }
      written.add(key);
      setOwn(record, key, this.read(pair.value));
    }
    return record;
  }

  private merge(record: Record<string, unknown>, pair: YamlPair): void {
    const value = this.read(pair.value);
    // To kubectl, a merge also replaces the keys that are written above it.
    const kept = new Set(this.options.asKubectl ? [] : Object.keys(record));
    for (const merged of isList(value) ? value : [value]) {
      if (!isRecord(merged)) throw this.fail(pair.key, '`<<` can only merge mappings.', 'Name a mapping: `<<: *name`.');
      for (const key of Object.keys(merged)) {
        if (!kept.has(key)) setOwn(record, key, merged[key]);
        kept.add(key);
      }
    }
  }

  private readKey(pair: YamlPair): string | undefined {
    const { key } = pair;
    if (!this.options.asKubectl || !isScalar(key)) return keyOf(pair);
    return this.unlessFaulty(kubectlKey(key), key);
  }

  private unlessFaulty<T>(result: T | ScalarFault, node: ParsedNode): T {
    if (result instanceof ScalarFault)
      throw this.fail(node, result.message, 'If it is text, put it in quotes, with no tag.');
    return result;
  }

  private fail(node: ParsedNode, message: string, hint: string): UserError {
    return failure(this.source, node.range[0], message, hint);
  }
}

function checkSyntax(source: SourceText, { errors: [error] }: Document.Parsed): void {
  if (!error) return;
  for (const [pattern, message, hint] of KNOWN_CAUSES) {
    const offset = source.text.search(pattern);
    if (offset >= 0) throw failure(source, offset, message, hint);
  }
  if (/[:-] +\{\{/.test(positionAt(source, error.pos[0]).sourceLine ?? '')) {
    throw failure(source, error.pos[0], 'Invalid YAML: a value starts with "{{".', 'Put the whole value in quotes.');
  }
  refuseSecretValue(source, error.pos[0]);
  const hint = SYNTAX_HINTS[error.code] ?? 'Check the indentation, quotes and brackets here and just above.';
  throw failure(source, error.pos[0], `Invalid YAML: ${error.message}.`, hint);
}

/** Parses every non-empty document. `forEditing` keeps the position of each `-` and `:`. */
export function parseTrees(source: SourceText, options: YamlOptions, forEditing = false): YamlTree[] {
  if (source.text.length > MAX_TEXT_BYTES) {
    throw new UserError(`${source.file} is larger than ${inMebibytes(MAX_TEXT_BYTES)}.`, { hint: 'Split it.' });
  }
  if (source.text.includes('\0')) {
    throw failure(source, source.text.indexOf('\0'), 'The file is not text.', 'Save it as UTF-8.');
  }
  checkTokenCount(source);
  const composer = new Composer({
    schema: 'core',
    resolveKnownTags: false,
    uniqueKeys: false,
    keepSourceTokens: forEditing,
    customTags: (tags) => [octal, ...(options.wordBooleans ? [wordBoolean] : []), ...tags],
  });
  const trees: YamlTree[] = [];
  const aliased = { values: 0, bytes: 0 };
  for (const document of composer.compose(tokensOf(source), true, source.text.length)) {
    checkSyntax(source, document);
    const reader = new DataReader(source, options, aliased);
    const value = reader.read(document.contents);
    if (value === null) continue;
    trees.push({ root: document.contents, value, targets: reader.targets, read: (node) => reader.read(node) });
  }
  return trees;
}

export function resolved(tree: YamlTree, node: ParsedNode | null): ParsedNode | null {
  return isAlias(node) ? tree.targets.get(node)! : node;
}

export function ownPair(map: YAMLMap.Parsed, key: string): YamlPair | undefined {
  return map.items.findLast((pair) => keyOf(pair) === key && !isMergePair(pair));
}

/** Finds the pair that defines this key in a mapping, following merge keys. */
export function findPair(tree: YamlTree, map: YAMLMap.Parsed, key: string): YamlPair | undefined {
  const own = ownPair(map, key);
  if (own) return own;
  for (const merge of map.items.filter(isMergePair)) {
    const value = resolved(tree, merge.value);
    for (const item of isSeq(value) ? value.items : [value]) {
      const merged = resolved(tree, item);
      const pair = isMap(merged) && findPair(tree, merged, key);
      if (pair) return pair;
    }
  }
  return undefined;
}
