/** Fetches the parents and plugins of a devfile, recursively. */
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UserError } from '../base/errors.js';
import { isHttpUrl } from '../base/http.js';
import { toYaml } from '../base/yaml.js';
import { type Document, type Import, isVersion1, parseSource, readDocument } from './document.js';
import type { Findings } from './findings.js';
import { displayLocation, type LocationReader, resolveLocation, type UrlFetcher } from './location.js';
import { positionOf, type DevfileSource } from './places.js';
import { SCHEMA_VERSIONS, TEMPLATE } from './schema/devfile.js';

/** How remote parts of a devfile are fetched. */
export interface Fetcher extends UrlFetcher {
  /** `location` is the URL or path against which the stack's own relative references resolve. */
  stack(stack: { id: string; registryUrl?: string; version?: string }): Promise<{ bytes: Buffer; location: string }>;
  /** The `spec` of a DevWorkspaceTemplate. */
  template(reference: { name: string; namespace?: string }): Promise<unknown>;
}

const MAX_DEPTH = 20;
const MAX_IMPORTS = 200;

export class ImportResolver {
  /**
   * False if an import could not be read. Validation must then stop, or it would report the missing parts as errors.
   */
  complete = true;
  private count = 0;

  constructor(
    private readonly fetcher: Fetcher,
    private readonly reader: LocationReader,
    private readonly findings: Findings,
  ) {}

  /** `chain` lists the documents that imported this one, and ends with this one. */
  async resolve(document: Document, chain = [document.source.location]): Promise<void> {
    const { parent, components = [] } = document.written;
    if (parent) document.parent = await this.import(parent, 'parent', document, chain);
    for (const { name, plugin } of components) {
      const imported = plugin && (await this.import(plugin, 'plugin', document, chain));
      if (imported) document.plugins.set(name, imported);
    }
  }

  private async import(
    reference: Import,
    role: string,
    child: Document,
    chain: string[],
  ): Promise<Document | undefined> {
    const key = (['uri', 'id', 'kubernetes'] as const).find((candidate) => reference[candidate] !== undefined);
    let document: Document | undefined;
    try {
      if (key && (key !== 'kubernetes' || reference.kubernetes?.name))
        document = await this.read(reference, child, chain);
    } catch (error) {
      this.findings.failedToRead(error, positionOf(reference, key!), `the ${role}`);
    }
    if (reference.kubernetes?.name === '') {
      this.findings.error(positionOf(reference.kubernetes, 'name'), '`name` is empty.', 'Name a DevWorkspaceTemplate.');
    }
    if (!document) this.complete = false;
    else if (!reference.kubernetes && document.version > child.version) {
      const message = `The ${role} has schema ${document.version}, which is later than this file's ${child.version}.`;
      this.findings.error(positionOf(reference, key!), message, `Raise \`schemaVersion\` to ${document.version}.`);
    }
    return document;
  }

  private async read(reference: Import, child: Document, chain: string[]): Promise<Document | undefined> {
    const identity = identify(reference, child.source);
    this.checkChain([...chain, identity]);
    const source = await this.fetch(reference, identity, child.source);
    if (isVersion1(source)) {
      throw new UserError('it is a devfile 1.0.', { hint: 'Convert it with `odo utils convert-to-devfile`.' });
    }
    const document = reference.kubernetes
      ? readDocument(source, this.findings, TEMPLATE, SCHEMA_VERSIONS.at(-1))
      : readDocument(source, this.findings);
    if (document) await this.resolve(document, [...chain, identity]);
    return document;
  }

  private checkChain(chain: string[]): void {
    const start = chain.indexOf(chain.at(-1)!);
    if (start < chain.length - 1) {
      const cycle = chain.slice(start).map(displayLocation).join(' -> ');
      throw new UserError(`the devfiles form a cycle: ${cycle}.`, { hint: 'Remove one of these references.' });
    }
    if (chain.length > MAX_DEPTH + 1 || ++this.count > MAX_IMPORTS) {
      const message = `the limit is ${MAX_DEPTH} levels of parents and plugins, and ${MAX_IMPORTS} imports in total.`;
      throw new UserError(message, { hint: 'Merge some of them: `odo utils flatten` prints the result.' });
    }
  }

  private async fetch(reference: Import, identity: string, referrer: DevfileSource): Promise<DevfileSource> {
    const { id, registryUrl, version, kubernetes } = reference;
    if (kubernetes) {
      const spec = Buffer.from(toYaml((await this.fetcher.template(kubernetes)) ?? {}));
      return parseSource(this.reader.count(spec), referrer.location, this.findings, identity);
    }
    if (id === undefined) return parseSource(await this.reader.read(identity), identity, this.findings);
    if (registryUrl && !isHttpUrl(registryUrl)) {
      const folder = registryUrl.startsWith('file:///') ? fileURLToPath(registryUrl) : resolve(registryUrl);
      await this.fetcher.admit?.(folder, this.reader.main);
    }
    const { bytes, location } = await this.fetcher.stack({ id, registryUrl, version });
    const isFolder = !isHttpUrl(location) && statSync(location, { throwIfNoEntry: false })?.isDirectory();
    return parseSource(this.reader.count(bytes), isFolder ? join(location, 'devfile.yaml') : location, this.findings);
  }
}

function identify({ uri, id, version, registryUrl, kubernetes }: Import, referrer: DevfileSource): string {
  if (kubernetes) return ['DevWorkspaceTemplate', kubernetes.namespace, kubernetes.name].filter(Boolean).join('/');
  if (id === undefined) return resolveLocation(uri!, referrer.location);
  return `stack ${id}${version ? `:${version}` : ''}${registryUrl ? ` of ${displayLocation(registryUrl)}` : ''}`;
}
