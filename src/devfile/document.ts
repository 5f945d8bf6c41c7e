/** A single devfile, validated against its schema version. Its parent and plugins are not merged in yet. */
import { isRecord } from '../base/data.js';
import { didYouMean } from '../base/suggest.js';
import { decodeYaml, parseYaml } from '../base/yaml.js';
import type { Findings } from './findings.js';
import { displayLocation } from './location.js';
import type { Devfile, DevfileComponent } from './model.js';
import type { DevfileSource } from './places.js';
import { checkShape } from './schema/check.js';
import { DEVFILE, SCHEMA_VERSIONS } from './schema/devfile.js';
import { modernize } from './spellings.js';

export type Content = Omit<Devfile, 'schemaVersion' | 'metadata'>;

/** A parent or a plugin: where it comes from, and what is overridden in it. */
export interface Import extends Omit<Content, 'events'> {
  uri?: string;
  id?: string;
  registryUrl?: string;
  version?: string;
  kubernetes?: { name: string; namespace?: string };
}

export interface WrittenDevfile extends Devfile {
  parent?: Import;
  components?: (DevfileComponent & { plugin?: Import })[];
}

export interface Document {
  source: DevfileSource;
  /** Without a suffix such as `-latest`. */
  version: string;
  written: WrittenDevfile;
  parent?: Document;
  /** Keyed by the name of the component that imports the plugin. */
  plugins: Map<string, Document>;
}

export function parseSource(
  bytes: Buffer,
  location: string,
  findings: Findings,
  file = displayLocation(location),
): DevfileSource {
  const yaml = parseYaml(decodeYaml(bytes, file), file, {
    wordBooleans: true,
    placeholders: true,
    warn: ({ position, message, hint }) => findings.warn(position, message, hint),
  });
  return { yaml, location };
}

export function isVersion1({ yaml: { value } }: DevfileSource): boolean {
  return isRecord(value) && (value.schemaVersion ?? value.apiVersion) === '1.0.0';
}

function versionOf({ yaml }: DevfileSource, findings: Findings): string | undefined {
  const written = yaml.spelling(['schemaVersion']);
  const version = written?.replace(/-[0-9a-z.+-]+$/, '');
  if (version && SCHEMA_VERSIONS.includes(version)) return version;
  const choices = `odo reads ${SCHEMA_VERSIONS.join(', ')}, and \`apiVersion: 1.0.0\`.`;
  if (written !== undefined) {
    findings.error(yaml.locate(['schemaVersion']), `"${written}" is not a known schema version.`, choices);
    return undefined;
  }
  const misspelt = isRecord(yaml.value) && Object.keys(yaml.value).find((key) => didYouMean(key, ['schemaVersion']));
  const message = yaml.value === null ? 'The devfile is empty.' : 'This is not a devfile: it has no `schemaVersion`.';
  const hint = misspelt ? didYouMean(misspelt, ['schemaVersion']) : 'Start it with `schemaVersion: 2.2.0`.';
  findings.error(yaml.locateKey(misspelt ? [misspelt] : []), message, hint);
  return undefined;
}

/** Pass `version` for a source that has no `schemaVersion` of its own. */
export function readDocument(
  source: DevfileSource,
  findings: Findings,
  shape = DEVFILE,
  version = versionOf(source, findings),
): Document | undefined {
  const written = version ? checkShape<WrittenDevfile>(shape, source, version, findings) : undefined;
  if (!version || !written) return undefined;
  const imports = [written.parent, ...(written.components ?? []).map((component) => component.plugin)];
  for (const content of [written, ...imports]) if (content) modernize(content);
  return { source, version, written, plugins: new Map() };
}
