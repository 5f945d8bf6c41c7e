import { childOf, isList, isRecord } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import { isHttpUrl } from '../../base/http.js';
import { decodeYaml, parseYaml } from '../../base/yaml.js';
import { displayLocation, resolveLocation } from '../../devfile/location.js';
import type { CheDefinition } from '../../render/che/editor.js';
import { type Context, warn } from '../../base/context.js';
import type { CheEntryRequest } from './entries.js';
import { readLocationIfPresent } from './project-files.js';

const DEFAULT_REGISTRY = 'https://eclipse-che.github.io/che-plugin-registry/main/v3';
const FILE_NAMES = {
  editor: ['devfile.yaml', 'meta.yaml'],
  'plug-in': ['che-theia-plugin.yaml', 'meta.yaml', 'devfile.yaml'],
};
const MAX_PLUGINS = 500;

type Kind = keyof typeof FILE_NAMES;

/** `redhat.java` and `redhat/java` are `redhat/java/latest`. */
function fullId(id: string): string {
  const parts = (id.includes('/') ? id : id.toLowerCase().replace('.', '/')).split('/');
  return (parts.length === 2 ? [...parts, 'latest'] : parts).join('/');
}

/** A plug-in is installed once, whatever the version. */
function identityOf({ id }: CheEntryRequest): string | undefined {
  return id && fullId(id).replace(/\/[^/]*$/, '');
}

export class PluginRegistry {
  constructor(
    private readonly context: Context,
    private readonly devfileLocation: string,
    private readonly defaultUrl = DEFAULT_REGISTRY,
  ) {}

  /** Nothing for an optional one that is missing. */
  async find(request: CheEntryRequest, kind: Kind): Promise<CheDefinition | undefined> {
    const { id, reference, inline, override, position } = request;
    const label = inline ? `the inline ${kind}` : `the ${kind} "${displayLocation(id ?? reference!)}"`;
    // A request with no position comes from --editor.
    const content = inline ?? (await this.readFirst(this.locationsOf(request, kind), position && this.devfileLocation));
    if (content) return { label, content, override, position };
    const registry = displayLocation(request.registryUrl ?? this.defaultUrl);
    const message = `Cannot find ${label}${id ? ` in the registry ${registry}` : ''}.`;
    const hint = id ? 'Check the id, or name another registry with --plugin-registry.' : 'Check the path or URL.';
    if (!request.optional) throw new UserError(message, { position, hint });
    warn(this.context, message, { position, hint: 'It is left out.' });
    return undefined;
  }

  /** With their dependencies. Of two requests for one plug-in, the first counts. */
  async findPlugins(requests: CheEntryRequest[]): Promise<CheDefinition[]> {
    const queue = [...requests];
    const seen = new Set<string | undefined>();
    const found: CheDefinition[] = [];
    for (const request of queue) {
      if (request.id && seen.has(identityOf(request))) continue;
      if (seen.add(identityOf(request)).size > MAX_PLUGINS) {
        throw new UserError(`There are more than ${MAX_PLUGINS} plug-ins.`, { hint: 'Check their `dependencies`.' });
      }
      const definition = await this.find(request, 'plug-in');
      if (!definition) continue;
      found.push(definition);
      const dependencies = childOf(definition.override, 'dependencies') ?? definition.content.dependencies;
      const { base, position, registryUrl } = request;
      for (const id of isList(dependencies) ? dependencies : []) {
        queue.push({ id: String(id), registryUrl, base, position, optional: true });
      }
    }
    return found;
  }

  private locationsOf(
    { id, reference, registryUrl = this.defaultUrl, base, position }: CheEntryRequest,
    kind: Kind,
  ): string[] {
    if (id === undefined) return [resolveLocation(reference!, base)];
    if (!isHttpUrl(registryUrl)) {
      const hint = `Give an HTTP URL, such as ${DEFAULT_REGISTRY}.`;
      throw new UserError(`"${registryUrl}" is not the address of a plug-in registry.`, { position, hint });
    }
    const parts = fullId(id).split('/');
    if (parts.some((part) => /^\.*$/.test(part))) return [];
    const folder = `${registryUrl.replace(/\/+$/, '')}/plugins/${parts.map(encodeURIComponent).join('/')}`;
    return FILE_NAMES[kind].map((name) => `${folder}/${name}`);
  }

  private async readFirst(locations: string[], main?: string): Promise<Record<string, unknown> | undefined> {
    for (const location of locations) {
      const bytes = await readLocationIfPresent(this.context, location, main);
      if (!bytes) continue;
      const file = displayLocation(location);
      const yaml = parseYaml(decodeYaml(bytes, file), file, { wordBooleans: true, warn: () => undefined });
      if (isRecord(yaml.value)) return yaml.value;
      const hint = 'Name the YAML file itself, not a page that shows it.';
      throw new UserError('This is not the definition of an editor or plug-in.', { position: yaml.locate([]), hint });
    }
    return undefined;
  }
}
