/** A Compose file's values, interpolated, each with the place where it was written. */
import { resolve } from 'node:path';
import { isList, isRecord } from '../../../base/data.js';
import { type Position, UserError } from '../../../base/errors.js';
import { homeFolder } from '../../../base/home.js';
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
