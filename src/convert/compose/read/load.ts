/** Reads the files of a Compose project into one tree: with `.env`, `include` and `extends`, and merged in order. */
import { basename, dirname, join } from 'node:path';
import type { Position } from '../../../base/errors.js';
import type { SourceText } from '../../../base/source-text.js';
import { parseYamlDocuments } from '../../../base/yaml.js';
import { EnvFiles } from '../../../component/env-file.js';
import { type Lookup, unsetWarning } from '../../../component/interpolate.js';
import type { Findings } from '../../../devfile/findings.js';
import { choicesHint } from '../../../devfile/rules/names.js';
import { inLongForm, merge, mergeMappings } from './merge.js';
import { Fields } from './fields.js';
import {
  asItems,
  asMapping,
  entriesOf,
  fail,
  type Mapping,
  mappingFrom,
  type Node,
  RESET,
  type Scope,
  type Text,
  toNode,
  toPath,
  written,
} from './nodes.js';

/** What the reader needs of this machine. Paths are absolute. */
export interface ComposeHost {
  /** Undefined if there is no such file. */
  read: (path: string) => Promise<SourceText | undefined>;
  shell: Lookup;
}

const TOP_KEYS = ['version', 'name', 'include', 'services', 'models', 'networks', 'volumes', 'secrets', 'configs'];
/** Files that include each other several times would otherwise take for ever. */
const MAX_FILES = 500;

function withEntry(mapping: Mapping, key: string, node: Node | undefined): Mapping {
  const entries = new Map(mapping.entries);
  if (node) entries.set(key, node);
  else entries.delete(key);
  return { ...mapping, entries };
}

/** What a service inherits must not act on earlier files. */
function untagged(node: Node): Node {
  if (node.kind !== 'mapping') return { ...node, tag: undefined };
  const kept = [...node.entries].filter(([, { tag }]) => tag !== RESET);
  return { ...node, tag: undefined, entries: new Map(kept.map(([key, child]) => [key, untagged(child)])) };
}

function checkTop(node: Node): Mapping {
  const top = asMapping(node, 'The top of a Compose file');
  const isService = (child: Node): boolean =>
    child.kind === 'mapping' && (child.entries.has('image') || child.entries.has('build'));
  if (
    !top.entries.has('services') &&
    [...top.entries].some(([key, child]) => !key.startsWith('x-') && isService(child))
  ) {
    fail(top, 'This is the first Compose format, which Compose no longer reads.', 'Indent it all under `services:`.');
  }
  new Fields(top, '').refuseUnknown(TOP_KEYS);
  return top;
}

export class ComposeLoader {
  private readonly unset = new Set<string>();
  private reads = 0;

  constructor(
    private readonly host: ComposeHost,
    private readonly findings: Findings,
  ) {}

  /** The scope of a project in `folder`. The variables of `outer`, or else of the shell, win over its env files'. */
  async scopeOf(folder: string, outer?: Scope, dotenv = [join(folder, '.env')]): Promise<Scope> {
    const above = outer?.lookup ?? this.host.shell;
    const files = new EnvFiles(above);
    for (const path of dotenv) {
      const source = await this.host.read(path);
      if (source) files.read(source.text, source.file);
    }
    for (const { position, message, hint } of files.warnings) this.findings.warn(position, message, hint);
    return {
      folder,
      dotenv: [...dotenv, ...(outer?.dotenv ?? []).filter((path) => !dotenv.includes(path))],
      lookup: (name) => above(name) ?? files.variables.get(name),
      isInDotenv: (name) => (above(name) === undefined ? files.variables.has(name) : !!outer?.isInDotenv(name)),
      projectName: outer?.projectName,
      onUnset: (name, position) => this.warnOfUnset(name, position),
    };
  }

  /** Only `name`, which the rest of the files may refer to. */
  async statedName(paths: readonly string[], scope: Scope): Promise<Text | undefined> {
    let name: Node | undefined;
    for (const path of paths) {
      const source = await this.host.read(path);
      for (const yaml of source ? parseYamlDocuments(source.text, source.file) : []) {
        const { name: value } = (yaml.value ?? {}) as { name?: unknown };
        if (typeof value === 'string') name = toNode(yaml, scope, value, ['name']);
      }
    }
    return name?.kind === 'text' ? name : undefined;
  }

  /** @param files each with the value that names it, unless the user did */
  async load(files: readonly { path: string; by?: Text }[], scope: Scope, including: string[] = []): Promise<Mapping> {
    let project: Mapping | undefined;
    for (const { path, by } of files) {
      if (by && including.includes(path)) fail(by, `${written(by)} includes itself.`, 'Remove one of the includes.');
      for (const document of await this.documentsOf(path, scope, by)) {
        const whole = await this.withExtends(await this.withIncludes(document, [...including, path]), path);
        project = project ? mergeMappings(project, whole) : whole;
      }
    }
    const position = { file: basename(files[0]!.path), line: 1, column: 1 };
    return project ?? mappingFrom({ position, scope }, []);
  }

  private warnOfUnset(name: string, position: Position): void {
    if (this.unset.has(name)) return;
    this.unset.add(name);
    const { message, hint } = unsetWarning(name, position);
    this.findings.warn(position, message, hint);
  }

  private async documentsOf(path: string, scope: Scope, by?: Text): Promise<Mapping[]> {
    if (by && /^(\w+:\/\/|git@)/.test(by.value)) {
      fail(by, 'odo reads only Compose files that are on this machine.', 'Put a copy in the project, and name that.');
    }
    if (by && ++this.reads > MAX_FILES) fail(by, `The project reads more than ${MAX_FILES} Compose files.`);
    const source = await this.host.read(path);
    if (!source) {
      const position = by?.position ?? { file: basename(path), line: 1, column: 1 };
      fail({ position }, `There is no file ${by ? written(by) : path}.`, 'Check the path.');
    }
    return parseYamlDocuments(source.text, source.file).map((yaml) => {
      const top = checkTop(toNode(yaml, scope));
      const services = top.entries.get('services');
      if (!services || services.tag === RESET) return top;
      const mapping = asMapping(services, '`services`');
      const entries = new Map([...mapping.entries].map(([name, service]) => [name, inLongForm(service)]));
      return withEntry(top, 'services', { ...mapping, entries });
    });
  }

  private async withIncludes(document: Mapping, including: string[]): Promise<Mapping> {
    let result = withEntry(document, 'include', undefined);
    for (const item of asItems(document.entries.get('include'), '`include`')) {
      const fields = new Fields(item.kind === 'text' ? mappingFrom(item, [['path', item]]) : item, 'include');
      const files = fields.texts('path', true).map((by) => ({ path: toPath(by, by.value), by }));
      if (!files[0]) fail(item, '`include.path` is missing here.', 'Add it.');
      const stated = fields.text('project_directory');
      const folder = stated ? toPath(stated, stated.value) : dirname(files[0].path);
      const dotenv = fields.texts('env_file', true).map((path) => toPath(path, path.value));
      const scope = await this.scopeOf(folder, item.scope, dotenv.length > 0 ? dotenv : undefined);
      const included = withEntry(await this.load(files, scope, including), 'name', undefined);
      result = mergeMappings(untagged(included) as Mapping, result);
    }
    return result;
  }

  private async withExtends(document: Mapping, path: string): Promise<Mapping> {
    const services = document.entries.get('services');
    if (services?.kind !== 'mapping') return document;
    const entries = new Map<string, Node>();
    for (const [name, service] of services.entries) {
      entries.set(name, await this.extended(service, services, path, [`${path} ${name}`]));
    }
    return withEntry(document, 'services', { ...services, entries });
  }

  /** @param chain the file and name of each service on the way to this one */
  private async extended(service: Node, siblings: Node | undefined, path: string, chain: string[]): Promise<Node> {
    const reference = service.kind === 'mapping' ? service.entries.get('extends') : undefined;
    if (service.kind !== 'mapping' || !reference || reference.kind === 'null') return service;
    const fields = new Fields(
      reference.kind === 'text' ? mappingFrom(reference, [['service', reference]]) : reference,
      'extends',
    );
    const [name, file] = [fields.required('service'), fields.text('file')];
    const basePath = file ? toPath(file, file.value) : path;
    const link = `${basePath} ${name.value}`;
    if (chain.includes(link)) fail(name, `The service "${written(name)}" extends itself.`, 'Remove one `extends`.');

    const documents = file && (await this.documentsOf(basePath, { ...file.scope, folder: dirname(basePath) }, file));
    const services = documents ? documents.at(-1)?.entries.get('services') : siblings;
    const candidates = new Map(entriesOf(services, '`services`'));
    const base = candidates.get(name.value);
    if (!base) {
      fail(
        name,
        `There is no service "${written(name)}" to extend.`,
        choicesHint(name.value, [...candidates.keys()], 'service'),
      );
    }
    const inherited = untagged(await this.extended(base, services, basePath, [...chain, link]));
    const merged = merge(inherited, withEntry(service, 'extends', undefined), ['services', name.value]);
    return { ...merged, position: service.position, scope: service.scope };
  }
}
