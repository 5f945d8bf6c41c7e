import { existsSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { listAt, valueAt } from '../base/data.js';
import { type ConnectionError, UserError } from '../base/errors.js';
import { readIfPresent } from '../base/files.js';
import { cached } from '../base/http-cache.js';
import { HttpError, isHttpUrl } from '../base/http.js';
import { fetchBytes, fetchCached } from '../base/http-fetch.js';
import { readYamlIfPresent } from '../base/yaml.js';
import { untar } from './archive.js';
import { checkLinks, containedPath, type Files, filterFiles, readFolder } from './files.js';
import { readIndex } from './index-format.js';
import { type Get, pullBlob, pullManifest } from './oci.js';
import { addressOf, projectFiles } from './project-source.js';
import { accessTo, isGitHub, registryBase } from './registry-address.js';
import { isRegistrySource, readRegistrySource } from './registry-source.js';
import { STACK_DEVFILE, type IndexEntry, type Registry, type Stack, type StackVersion } from './stack.js';

export interface ReaderOptions {
  maxAgeMs: number;
  /** The time-out of a request for the index. */
  timeoutMs?: number;
  signal?: AbortSignal;
  onStale?: (reason: ConnectionError) => void;
}

export const ARCHIVE = 'archive.tar';
const STATIC_INDEXES = ['v2index.json', 'index.json', 'devfiles/index.json'];
const REST_INDEXES = ['v2index/all', 'v2index', 'index/all', 'index'];
/** These describe a stack to its registry, and are no part of a project. */
const REGISTRY_FILES = /^(OWNERS|stack\.yaml|meta\.yaml|logo\.(svg|png))$/;
const OTHER_DEVFILE_NAMES = ['.devfile.yaml', 'devfile.yml', '.devfile.yml', '.devfile/devfile.yaml'];

/** Any other link is an OCI reference. */
const isDevfileLink = (link = ''): boolean => /\.ya?ml$/.test(link);

function withUsualDevfileName(files: Files): Files {
  const name = files.has(STACK_DEVFILE) ? undefined : OTHER_DEVFILE_NAMES.find((other) => files.has(other));
  return name ? filterFiles(files, (path) => path !== name).set(STACK_DEVFILE, files.get(name)!) : files;
}

/** Reads one registry of any kind: REST with OCI, static files, a GitHub repository, or a folder. */
export class RegistryReader {
  private readonly base: string;
  private maxAgeMs: number;
  private isSource = false;

  constructor(
    private readonly registry: Registry,
    private readonly options: ReaderOptions,
  ) {
    this.base = registryBase(registry.url);
    this.maxAgeMs = options.maxAgeMs;
  }

  async stacks(): Promise<Stack[]> {
    const entries = isHttpUrl(this.base) ? await this.remoteIndex() : this.localIndex();
    return entries.map((entry) => ({
      ...entry,
      registry: this.registry,
      files: async (version) => withUsualDevfileName(await this.files(entry, version)),
      starterUrl: (version, starter) => this.starterUrl(entry, version, starter),
    }));
  }

  private starterUrl(
    { name }: IndexEntry,
    { version, link, source }: StackVersion,
    starter: string,
  ): string | undefined {
    if (!isHttpUrl(this.base) || source || isDevfileLink(link)) return undefined;
    const path = ['devfiles', name, version, 'starter-projects', starter];
    return this.base + path.filter(Boolean).map(encodeURIComponent).join('/');
  }

  private noIndex(): UserError {
    return new UserError(`${this.registry.url} has no index of stacks.`, {
      hint: 'Check the address. `odo registry build` makes a registry of a folder of stacks.',
    });
  }

  private localIndex(): IndexEntry[] {
    const path = STATIC_INDEXES.map((name) => join(this.base, name)).find((file) => existsSync(file));
    this.isSource = !path && isRegistrySource(this.base);
    if (this.isSource) return readRegistrySource(this.base);
    if (!path) throw this.noIndex();
    const entries = readIndex(readIfPresent(path)!);
    if (entries) return entries;
    // JSON is YAML, whose parser can point at a syntax error.
    const position = readYamlIfPresent(path)?.locate([]);
    throw new UserError(`${path} is not a JSON list of stacks.`, { position, hint: 'Build the registry again.' });
  }

  private async remoteIndex(): Promise<IndexEntry[]> {
    const onStale = (reason: ConnectionError): void => {
      // The registry has failed once, so its stacks are read from the cache without another request.
      this.maxAgeMs = Infinity;
      this.options.onStale?.(reason);
    };
    const key = JSON.stringify(['index', this.base, accessTo(this.base, this.registry)]);
    return readIndex(await cached(key, { maxAgeMs: this.maxAgeMs, onStale }, () => this.findIndex())) ?? [];
  }

  private async findIndex(): Promise<Buffer> {
    const { timeoutMs, signal } = this.options;
    let forbidden: HttpError | undefined;
    for (const path of isGitHub(this.base) ? STATIC_INDEXES : [...REST_INDEXES, ...STATIC_INDEXES]) {
      try {
        const bytes = await fetchBytes(this.base + path, { ...accessTo(this.base, this.registry), timeoutMs, signal });
        if (readIndex(bytes)) return bytes;
      } catch (error) {
        if (!(error instanceof HttpError) || ![400, 403, 404].includes(error.status)) throw error;
        // Object stores answer 403 for what they do not have.
        if (error.status === 403) forbidden ??= error;
      }
    }
    throw forbidden ?? this.noIndex();
  }

  private get(path: string, headers?: Record<string, string>, base = this.base): Promise<Buffer> {
    if (isHttpUrl(path) || isHttpUrl(base)) {
      const url = isHttpUrl(path) ? path : base + path.replace(/^\/+/, '');
      const access = accessTo(url, this.registry);
      return fetchCached(url, { ...access, headers, maxAgeMs: this.maxAgeMs, signal: this.options.signal });
    }
    const file = this.localPath(path);
    const bytes = readIfPresent(file);
    if (bytes) return Promise.resolve(bytes);
    return Promise.reject(new UserError(`There is no file ${file}.`, { hint: 'Build the registry again.' }));
  }

  private localPath(path: string): string {
    return join(this.base, containedPath(path.replace(/^\/+/, ''), `The registry ${this.registry.name}`));
  }

  private async files({ name, type, versions }: IndexEntry, version: StackVersion): Promise<Files> {
    const { link, source, resources } = version;
    if (source && !isDevfileLink(link)) {
      const access = accessTo(addressOf(source, this.base), this.registry);
      return projectFiles(source, { ...access, base: this.base, signal: this.options.signal });
    }
    const others = resources.filter((resource) => resource !== STACK_DEVFILE && !REGISTRY_FILES.test(resource));
    let files: Files;
    if (link && this.isSource) {
      files = checkLinks(readFolder(this.localPath(posix.dirname(link))), `"${name}"`);
    } else if (link && isDevfileLink(link)) {
      files = await this.staticFiles(link, others);
    } else if (link && others.length > 0) {
      files = await this.ociFiles(link);
    } else {
      // An old server knows no versions, and gives the default one.
      const path = ['devfiles', name, ...(versions.length > 1 ? [version.version] : [])];
      files = new Map([[STACK_DEVFILE, { bytes: await this.get(path.map(encodeURIComponent).join('/')) }]]);
    }
    const archive = files.get(ARCHIVE)?.bytes;
    files.delete(ARCHIVE);
    const all = new Map([...(archive ? await untar(archive, `"${name}"`) : []), ...files]);
    return checkLinks(type === 'sample' ? all : filterFiles(all, (path) => !REGISTRY_FILES.test(path)), `"${name}"`);
  }

  private async staticFiles(link: string, resources: string[]): Promise<Files> {
    const files: Files = new Map([[STACK_DEVFILE, { bytes: await this.get(link) }]]);
    for (const resource of resources.map((path) => containedPath(path, `The registry ${this.registry.name}`))) {
      const path = link.replace(/[^/]*$/, '') + (isHttpUrl(this.base) ? encodeURI(resource) : resource);
      const isFolder =
        !isHttpUrl(this.base) && statSync(this.localPath(path), { throwIfNoEntry: false })?.isDirectory();
      if (isFolder) readFolder(this.localPath(path), `${resource}/`, files);
      else files.set(resource, { bytes: await this.get(path) });
    }
    return files;
  }

  private async ociFiles(link: string): Promise<Files> {
    const [repository = '', tag = 'latest'] = link.split(':');
    // The OCI API is at the root of its host, unless a proxy has put the whole registry under a path.
    const get: Get = (path, headers) =>
      this.get(path, headers).catch((error: unknown) => {
        const root = error instanceof HttpError && error.status === 404 && new URL('/', this.base).href;
        if (!root || root === this.base) throw error;
        return this.get(path, headers, root);
      });
    const files: Files = new Map();
    for (const layer of listAt(await pullManifest(get, repository, tag), 'layers')) {
      const title = valueAt(layer, ['annotations', 'org.opencontainers.image.title']);
      if (typeof title !== 'string' || REGISTRY_FILES.test(title)) continue;
      files.set(containedPath(title, `"${link}"`), { bytes: await pullBlob(get, repository, layer) });
    }
    return files;
  }
}
