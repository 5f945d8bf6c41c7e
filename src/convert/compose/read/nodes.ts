/** A Compose file's values, interpolated, each with the place where it was written. */
import { resolve } from 'node:path';
import { isList, isRecord } from '../../../base/data.js';
import { type Position, UserError } from '../../../base/errors.js';
import { homeFolder } from '../../../base/home.js';
import { didYouMean } from '../../../base/suggest.js';
import type { YamlFile, YamlPath } from '../../../base/yaml.js';
import {
  formatTemplate,
  interpolate,
  type Lookup,
  namesIn,
  parseTemplate,
  type Template,
} from '../../../component/interpolate.js';

/** What the files of one Compose project, or of one that is included, have in common. */
export interface Scope {
  /** Where relative paths start. */
  folder: string;
  lookup: Lookup;
  /** The `.env` files behind `lookup`. A later one wins. */
  dotenv: string[];
  /** Whether a variable has its value from one of those files. */
  isInDotenv: (name: string) => boolean;
  /** What `${COMPOSE_PROJECT_NAME}` stands for, once that is known. */
  projectName?: Template;
  onUnset: (name: string, position: Position) => void;
}

interface Placed {
  /** Of the key, for a mapping or a list that has one. */
  position: Position;
  scope: Scope;
  /** `!reset` or `!override`. */
  tag?: string;
}

export interface Text extends Placed {
  kind: 'text';
  /** It may hold values of the shell or of `.env`, so a message never quotes it. */
  value: string;
  template: Template;
}

export interface List extends Placed {
  kind: 'list';
  items: Node[];
}

export interface Mapping extends Placed {
  kind: 'mapping';
  entries: Map<string, Node>;
  keyPositions: Map<string, Position>;
}

export type Node = Text | List | Mapping | (Placed & { kind: 'null' });

export const PROJECT_NAME = 'COMPOSE_PROJECT_NAME';
export const RESET = '!reset';
const TAGS = [RESET, '!override'];

export function textFrom({ position, scope }: Placed, template: Template): Text {
  const onUnset = (name: string): void => scope.onUnset(name, position);
  return { kind: 'text', position, scope, template, value: interpolate(template, { ...scope, position, onUnset }) };
}

export function mappingFrom({ position, scope, tag }: Placed, entries: [string, Node][]): Mapping {
  const keyPositions = new Map(entries.map(([key, node]) => [key, node.position]));
  return { kind: 'mapping', position, scope, tag, entries: new Map(entries), keyPositions };
}

export function toNode(yaml: YamlFile, scope: Scope, value: unknown = yaml.value, path: YamlPath = []): Node {
  const placed = { position: yaml.locate(path), scope, tag: TAGS.find((tag) => tag === yaml.tag(path)) };
  if (value === null || placed.tag === RESET) return { ...placed, kind: 'null' };
  const child = (step: string | number, item: unknown): Node => toNode(yaml, scope, item, [...path, step]);
  if (isList(value)) return { ...placed, kind: 'list', items: value.map((item, index) => child(index, item)) };
  if (isRecord(value)) {
    const entries = new Map(Object.entries(value).map(([key, item]) => [key, child(key, item)]));
    const keyPositions = new Map(Object.keys(value).map((key) => [key, yaml.locateKey([...path, key])]));
    return { ...placed, kind: 'mapping', entries, keyPositions };
  }
  // A long whole number would lose digits on its way through a float.
  const digits = typeof value === 'number' && /^-?[1-9]\d*$/.exec(yaml.spelling(path) ?? '')?.[0];
  const text = digits || `${value as string | number | boolean}`;
  return { ...textFrom(placed, parseTemplate(text, placed.position)), tag: placed.tag };
}

export function fail({ position }: { position: Position }, message: string, hint?: string): never {
  throw new UserError(message, { position, hint });
}

export function refersToVariables(template: Template): boolean {
  return template.some((part) => typeof part !== 'string');
}

export function usesDotenv({ template, scope }: Pick<Text, 'template' | 'scope'>): boolean {
  return namesIn(template).some(scope.isInDotenv);
}

/** The part of a text that gives these characters of its value. Nothing if it would cut a value of `.env`. */
export function partOf(text: Text, start: number, length: number): Text | undefined {
  const template: Template = [];
  let at = 0;
  for (const part of text.template) {
    const value = interpolate([part], { lookup: text.scope.lookup });
    const inside = value.slice(Math.max(start - at, 0), Math.max(start + length - at, 0));
    at += value.length;
    if (inside === '') continue;
    if (inside !== value && usesDotenv({ ...text, template: [part] })) return undefined;
    template.push(inside === value ? part : inside);
  }
  return { ...text, template, value: text.value.slice(start, start + length) };
}

/** The values that give a path on this machine and one in the container. */
export interface PathTexts {
  source?: Text;
  target?: Text;
}

/** The text as a message may show it. */
export function written({ template, value }: Text): string {
  return refersToVariables(template) ? formatTemplate(template) : value;
}

export function isAbsent(node: Node | undefined): node is undefined | (Placed & { kind: 'null' }) {
  return node === undefined || node.kind === 'null';
}

/** @param what names the value in an error, such as "`image`" */
export function asText(node: Node, what: string): Text {
  if (node.kind === 'text') return node;
  return fail(node, `${what} must be text.`, node.kind === 'null' ? 'Give it a value.' : 'Put it in quotes.');
}

/** A single text counts as a list of one. */
export function asItems(node: Node | undefined, what: string, mayBeText = false): Node[] {
  if (isAbsent(node)) return [];
  if (node.kind === 'list') return node.items.filter(({ tag }) => tag !== RESET);
  if (mayBeText && node.kind === 'text') return [node];
  return fail(node, `${what} must be a list.`, 'Start each item with "- ".');
}

export function asMapping(node: Node, what: string): Mapping {
  if (node.kind === 'mapping') return node;
  if (node.kind === 'null') return mappingFrom(node, []);
  return fail(node, `${what} must be a mapping.`, 'Write "key: value" on each line, with no dash.');
}

export function entriesOf(node: Node | undefined, what: string): [string, Node][] {
  return node ? [...asMapping(node, what).entries].filter(([, { tag }]) => tag !== RESET) : [];
}

export function toPath({ scope }: Placed, path: string): string {
  return resolve(scope.folder, /^~([\\/]|$)/.test(path) ? homeFolder() + path.slice(1) : path);
}

/** A key that nothing has read. */
export interface UnreadKey {
  /** Such as `deploy.replicas`. */
  key: string;
  node: Node;
  position: Position;
}

/** Reads a mapping by its keys, and remembers which were read. */
export class Fields {
  private readonly mapping: Mapping;
  private readonly read = new Set<string>();
  private readonly inner: Fields[] = [];

  /** @param name the keys that lead to it from the service, such as `deploy.resources` */
  constructor(
    readonly node: Node,
    private readonly name: string,
    what = `\`${name}\``,
  ) {
    this.mapping = asMapping(node, what);
  }

  get(key: string): Node | undefined {
    this.read.add(key);
    const node = this.mapping.entries.get(key);
    return isAbsent(node) ? undefined : node;
  }

  text(key: string): Text | undefined {
    const node = this.get(key);
    return node && asText(node, `\`${this.pathOf(key)}\``);
  }

  required(key: string): Text {
    return this.text(key) ?? fail(this.node, `\`${this.pathOf(key)}\` is missing here.`, 'Add it.');
  }

  flag(key: string): boolean | undefined {
    const text = this.text(key);
    if (!text || /^(true|y|yes|on|false|n|no|off)$/i.test(text.value)) return text && /^(t|y|on)/i.test(text.value);
    return fail(text, `\`${this.pathOf(key)}\` must be true or false.`);
  }

  items(key: string, mayBeText = false): Node[] {
    return asItems(this.get(key), `\`${this.pathOf(key)}\``, mayBeText);
  }

  texts(key: string, mayBeText = false): Text[] {
    return this.items(key, mayBeText).map((item) => asText(item, `An item of \`${this.pathOf(key)}\``));
  }

  entries(key: string): [string, Node][] {
    return entriesOf(this.get(key), `\`${this.pathOf(key)}\``);
  }

  /** The mapping under a key, or `node`, which is one of the key's items. */
  within(key: string, node = this.get(key)): Fields {
    const fields = new Fields(node ?? mappingFrom(this.node, []), this.pathOf(key));
    this.inner.push(fields);
    return fields;
  }

  /** Counts keys as read whose values change nothing here. */
  skip(...keys: string[]): void {
    for (const key of keys) this.read.add(key);
  }

  positionOf(key: string): Position {
    return this.mapping.keyPositions.get(key) ?? this.node.position;
  }

  refuseUnknown(known: readonly string[]): void {
    const key = [...this.mapping.entries.keys()].find((each) => !known.includes(each) && !each.startsWith('x-'));
    if (key === undefined) return;
    const hint = didYouMean(key, known) ?? 'Check its indentation, or start its name with "x-" if it is your own.';
    fail({ position: this.positionOf(key) }, `A Compose file has no key \`${key}\` here.`, hint);
  }

  unread(): UnreadKey[] {
    const own = [...this.mapping.entries]
      .filter(([key, node]) => !this.read.has(key) && !key.startsWith('x-') && !isAbsent(node))
      .map(([key, node]) => ({ key: this.pathOf(key), node, position: this.positionOf(key) }));
    return [...own, ...this.inner.flatMap((fields) => fields.unread())];
  }

  private pathOf(key: string): string {
    return this.name ? `${this.name}.${key}` : key;
  }
}
