import { isDeepStrictEqual } from 'node:util';
import { type Alias, isAlias, isCollection, isMap, isSeq, type ParsedNode, visit } from 'yaml';
import { childOf, formatPath, indexIn, isList, isRecord, setOwn, valueAt } from './data.js';
import { UserError } from './errors.js';
import { readIfPresent, writeAtomically } from './files.js';
import { withFileLock } from './lock.js';
import { decodeText, encodeText } from './text.js';
import { type Collection, Splicer } from './yaml-splice.js';
import { EMPTY_TREE, isMergePair, keyOf, ownPair, parseTrees, withLineFeeds } from './yaml-tree.js';
import type { YamlOptions, YamlTree } from './yaml-tree.js';
import type { YamlPath } from './yaml.js';

/** In a path, a string picks the list item of that `name` or `id`. Missing parents are made. */
export interface YamlEditor {
  /** `undefined` removes. */
  set(path: YamlPath, value: unknown): void;
  append(path: YamlPath, item: unknown): void;
  /** Does nothing if the path does not exist. */
  remove(path: YamlPath): void;
  /** The data at a path, after the edits so far. */
  get(path: YamlPath): unknown;
}

export interface EditOptions extends Omit<YamlOptions, 'warn'> {
  /**
   * Returns the key that names the items, if this path is a list of named items. It is used to create missing parents.
   */
  itemKey?: (path: YamlPath) => string | undefined;
}

function withChange(data: unknown, path: YamlPath, value: unknown): unknown {
  const [step, ...rest] = path;
  if (step === undefined) return value;
  const copy = (isList(data) ? [...data] : { ...(data as object) }) as Record<string, unknown>;
  const child = withChange(childOf(data, step), rest, value);
  if (child !== undefined) setOwn(copy, step, child);
  else if (isList(copy)) copy.splice(step as number, 1);
  else delete copy[step];
  return copy;
}

function indexOfEntry(parent: Collection, step: string | number): number {
  if (isSeq(parent)) return (step as number) < parent.items.length ? (step as number) : -1;
  return parent.items.indexOf(ownPair(parent, String(step))!);
}

function valueOfEntry(parent: Collection, index: number): ParsedNode | null | undefined {
  return isSeq(parent) ? parent.items[index] : parent.items[index]?.value;
}

/** Makes each edit as a text splice, and keeps it only if the new text parses to exactly the intended data. */
class TextEditor implements YamlEditor {
  private tree: YamlTree;

  constructor(
    public text: string,
    private readonly file: string,
    private readonly options: EditOptions,
  ) {
    this.tree = this.parse(text);
  }

  get(path: YamlPath): unknown {
    return valueAt(this.tree.value, path);
  }

  set(path: YamlPath, value: unknown): void {
    if (value === undefined) return this.remove(path);
    const known = this.existingPart(path);
    let wrapped: unknown = JSON.parse(JSON.stringify(value));
    if (known.length === path.length) return this.update(known, wrapped);
    for (let depth = path.length - 1; depth > known.length; depth--) wrapped = this.wrap(path, depth, wrapped);
    const parent = this.get(known);
    if (isList(parent)) this.change([...known, parent.length], this.named(path, known.length, wrapped));
    else if (isRecord(parent)) this.change([...known, String(path[known.length])], wrapped);
    else if (parent === null) this.change(known, this.wrap(path, known.length, wrapped));
    else throw this.cannot(path, `\`${formatPath(known)}\` holds a single value`);
  }

  append(path: YamlPath, item: unknown): void {
    const list = this.get(path) ?? [];
    if (!isList(list)) throw this.cannot(path, 'it is not a list');
    this.set([...path, list.length], item);
  }

  remove(path: YamlPath): void {
    const known = this.existingPart(path);
    if (known.length === path.length) this.change(known, undefined);
  }

  /** Returns the longest prefix of the path that exists in the data, with list items as indexes. */
  private existingPart(path: YamlPath): YamlPath {
    const known: (string | number)[] = [];
    let value = this.tree.value;
    for (const step of path) {
      if (childOf(value, step) === undefined) break;
      known.push(isList(value) ? indexIn(value, step) : String(step));
      value = childOf(value, step);
    }
    return known;
  }

  private named(path: YamlPath, depth: number, item: unknown): unknown {
    const step = path[depth];
    if (typeof step !== 'string' || !isRecord(item)) return item;
    return { [this.options.itemKey?.(path.slice(0, depth)) ?? 'name']: step, ...item };
  }

  /** A new collection that holds `value` under the step at `depth`. */
  private wrap(path: YamlPath, depth: number, value: unknown): unknown {
    const step = path[depth]!;
    const inList = typeof step === 'number' || this.options.itemKey?.(path.slice(0, depth));
    return inList ? [this.named(path, depth, value)] : { [step]: value };
  }

  /** Changes only the parts that differ, so that comments in the other parts are preserved. */
  private update(path: YamlPath, value: unknown): void {
    const old = this.get(path);
    if (isDeepStrictEqual(old, value)) return;
    if (isRecord(old) && isRecord(value) && Object.keys(old).length > 0) {
      for (const [key, child] of Object.entries(value)) this.update([...path, key], child);
      for (const key of Object.keys(old)) if (!Object.hasOwn(value, key)) this.change([...path, key], undefined);
    } else if (isList(old) && isList(value) && old.length > 0) {
      let surplus = old.length - value.length;
      for (let index = old.length - 1; index >= 0 && surplus > 0; index--) {
        if (value.some((item) => isDeepStrictEqual(item, old[index]))) continue;
        this.change([...path, index], undefined);
        surplus--;
      }
      for (; surplus > 0; surplus--) this.change([...path, value.length], undefined);
      value.forEach((item, index) => this.update([...path, index], item));
    } else {
      this.change(path, value);
    }
  }

  /** Replaces, adds or (with `undefined`) removes the last step of a path whose other steps exist. */
  private change(path: YamlPath, value: unknown): void {
    const expected = withChange(this.tree.value, path, value);
    this.expandAliasesOnPath(path, value === undefined);
    const splice = (splicer: Splicer): string => this.splice(splicer, path, value);
    if (this.attempt(splice, expected)) return;
    // Aliases refer to the node that is being changed, so replace each of them with a copy first.
    for (let alias = this.aliasSharing(path); alias; alias = this.aliasSharing(path)) this.inline(alias, path);
    this.applyOrThrow(splice, path, expected);
  }

  private splice(splicer: Splicer, path: YamlPath, value: unknown): string {
    const { root } = this.tree;
    if (path.length === 0) return root ? splicer.replaceRoot(root, value) : splicer.fill(value);
    const parentPath = path.slice(0, -1);
    const step = path.at(-1)!;
    const parent = this.nodesAlong(parentPath).at(-1) as Collection;
    const index = indexOfEntry(parent, step);
    if (index >= 0 && value !== undefined) return splicer.replace(parent, index, value);
    if (index >= 0 && parent.items.length > 1) return splicer.remove(parent, index);
    if (index < 0 && parent.items.length > 0)
      return splicer.add(parent, isMap(parent) ? String(step) : undefined, value);
    return this.splice(splicer, parentPath, withChange(this.get(parentPath), [step], value));
  }

  /** Returns the root and the node of each step, stopping at the first step that is not written out in the text. */
  private nodesAlong(path: YamlPath): (ParsedNode | null)[] {
    const nodes = [this.tree.root];
    for (const step of path) {
      const parent = nodes.at(-1);
      const child = isCollection(parent) ? valueOfEntry(parent, indexOfEntry(parent, step)) : undefined;
      if (child === undefined) break;
      nodes.push(child);
    }
    return nodes;
  }

  /** Writes out any part of the path that comes from an alias or a merge key. The data does not change. */
  private expandAliasesOnPath(path: YamlPath, removing: boolean): void {
    for (let depth = 1; depth < path.length; depth++) {
      const part = path.slice(0, depth);
      const node = this.nodesAlong(part)[depth];
      if (node === undefined || isAlias(node))
        this.applyOrThrow((splicer) => this.splice(splicer, part, this.get(part)), path);
    }
    if (removing) this.removeShadowedKeys(path);
  }

  /** Ensures that a removed key does not reappear from a merged mapping or from an earlier duplicate key. */
  private removeShadowedKeys(path: YamlPath): void {
    const parentPath = path.slice(0, -1);
    const key = String(path.at(-1));
    for (;;) {
      const map = this.nodesAlong(parentPath).at(-1);
      if (!isMap(map)) return;
      const hidden = map.items.findIndex((pair) =>
        isMergePair(pair) ? this.merges(pair.value, key) : keyOf(pair) === key && pair !== ownPair(map, key),
      );
      if (hidden < 0) return;
      const merged = Object.keys(this.get(parentPath) as object).find((name) => !ownPair(map, name));
      if (merged === undefined) this.applyOrThrow((splicer) => splicer.remove(map, hidden), path);
      else this.applyOrThrow((splicer) => splicer.add(map, merged, this.get([...parentPath, merged])), path);
    }
  }

  private merges(node: ParsedNode | null, key: string): boolean {
    return [this.tree.read(node)].flat().some((merged) => childOf(merged, key) !== undefined);
  }

  /** Finds an alias whose target contains the node at the path, or is inside that node. */
  private aliasSharing(path: YamlPath): Alias | undefined {
    const nodes = this.nodesAlong(path);
    const changed = nodes[path.length];
    const isWithin = (node: ParsedNode): boolean =>
      !!changed && node.range[0] >= changed.range[0] && node.range[1] <= changed.range[1];
    return [...this.tree.targets].find(([, target]) => nodes.includes(target) || isWithin(target))?.[0];
  }

  private inline(alias: Alias, path: YamlPath): void {
    const value = this.tree.read(alias as ParsedNode);
    visit(this.tree.root, {
      Collection: (_, node) => {
        const parent = node as Collection;
        const index = parent.items.findIndex((_item, at) => valueOfEntry(parent, at) === alias);
        if (index < 0) return undefined;
        this.applyOrThrow((splicer) => splicer.replace(parent, index, value), path);
        return visit.BREAK;
      },
    });
  }

  private attempt(splice: (splicer: Splicer) => string, expected: unknown): boolean {
    for (const blockStrings of [true, false]) {
      const text = splice(new Splicer(this.text, this.tree.root, blockStrings));
      try {
        const tree = this.parse(text);
        if (!isDeepStrictEqual(tree.value, expected)) continue;
        [this.text, this.tree] = [text, tree];
        return true;
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
      }
    }
    return false;
  }

  private applyOrThrow(splice: (splicer: Splicer) => string, path: YamlPath, expected = this.tree.value): void {
    if (this.attempt(splice, expected)) return;
    throw this.cannot(path, 'odo cannot safely edit the YAML syntax used there');
  }

  private parse(text: string): YamlTree {
    const options = { ...this.options, warn: () => undefined };
    return parseTrees({ text, file: this.file }, options, true)[0] ?? EMPTY_TREE;
  }

  private cannot(path: YamlPath, reason: string): UserError {
    return new UserError(`Cannot change \`${formatPath(path)}\` in ${this.file}: ${reason}.`, {
      hint: 'The file is unchanged. Make the change in an editor.',
    });
  }
}

/** Changes YAML or JSON in memory, in whatever encoding it is. `file` names it in errors. */
export function editYamlBytes(
  bytes: Buffer,
  file: string,
  edit: (editor: YamlEditor) => void,
  options: EditOptions = {},
): Buffer {
  const { text, encoding } = decodeText(bytes);
  const editor = new TextEditor(withLineFeeds(text), file, options);
  edit(editor);
  const countForeign = (some: string): number => some.match(/\P{ASCII}/gu)?.length ?? 0;
  if (encoding.charset === 'latin1' && countForeign(editor.text) > countForeign(text)) {
    throw new UserError(`Cannot write non-ASCII text into ${file}: it is neither UTF-8 nor UTF-16.`, {
      hint: 'Save the file as UTF-8.',
    });
  }
  return encodeText(withLineFeeds(text) === text ? editor.text : editor.text.replaceAll('\n', '\r'), encoding);
}

/** Edits a file atomically, and preserves every byte that the edits do not affect. `mode` applies to a new file. */
export function editYamlFile(path: string, edit: (editor: YamlEditor) => void, mode?: number): void {
  withFileLock(path, () => {
    const before = readIfPresent(path) ?? Buffer.alloc(0);
    const after = editYamlBytes(before, path, edit);
    if (!after.equals(before)) writeAtomically(path, after, mode);
  });
}
