import { posix } from 'node:path';
import { isList, isRecord, valueAt } from '../base/data.js';
import { decodeText } from '../base/text.js';
import type { GitSource } from '../devfile/model.js';
import type { ProjectSource } from './stack.js';
import { defaultVersion, type IndexEntry, newestFirst, type StackVersion } from './stack.js';

type Fields = Record<string, unknown>;

const GROUPS = ['build', 'debug', 'deploy', 'run', 'test'];

/** Removes control characters, since a registry's text is printed on the terminal. */
function text(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number'
    ? String(value)
        .replace(/\p{Cc}+/gu, ' ')
        .trim()
    : '';
}

function texts(value: unknown): string[] {
  return isList(value) ? value.map(text).filter(Boolean) : [];
}

function records(value: unknown): Fields[] {
  return isList(value) ? value.filter(isRecord) : [];
}

/** The registry's own spelling (`url`, `revision`, `remoteName`), or a starter project's (`checkoutFrom`). */
function gitSource(git: Fields): GitSource {
  const listed = Object.entries(isRecord(git.remotes) ? git.remotes : { origin: git.url });
  const remotes = Object.fromEntries(listed.map(([name, url]) => [name, text(url)]));
  const named = text(valueAt(git, ['checkoutFrom', 'remote']) ?? git.remoteName);
  const revision = text(valueAt(git, ['checkoutFrom', 'revision']) ?? git.revision);
  const remote = Object.hasOwn(remotes, named) ? named : Object.keys(remotes)[0];
  return { remotes, checkoutFrom: { remote, ...(revision && { revision }) } };
}

function sourceOf(name: string, fields: Fields): ProjectSource | undefined {
  const { git, zip } = fields;
  const subDir = text(fields.subDir ?? valueAt(git ?? zip, ['subDir'])) || undefined;
  if (isRecord(git)) return { name, git: gitSource(git), subDir };
  return isRecord(zip) ? { name, zip: { location: text(zip.location) }, subDir } : undefined;
}

function readVersion(name: string, fields: Fields, entry: Fields): StackVersion {
  return {
    version: text(fields.version),
    isDefault: fields === entry || fields.default === true,
    schemaVersion: text(fields.schemaVersion) || undefined,
    starterProjects: texts(fields.starterProjects),
    commandGroups: isRecord(fields.commandGroups) ? fields.commandGroups : undefined,
    architectures: texts(fields.architectures ?? entry.architectures),
    link: text(valueAt(fields, ['links', 'self'])) || undefined,
    resources: texts(fields.resources),
    source: sourceOf(name, fields) ?? sourceOf(name, entry),
  };
}

/** One entry of either shape: with `versions`, or with its only version's fields as its own. */
export function readIndexEntry(fields: Fields): IndexEntry {
  // Che's index has no names.
  const name = text(fields.name) || posix.basename(posix.dirname(text(valueAt(fields, ['links', 'self']))));
  const listed = records(fields.versions);
  return {
    name: name === '.' ? '' : name,
    type: fields.type === 'sample' ? 'sample' : 'stack',
    displayName: text(fields.displayName),
    description: text(fields.description),
    language: text(fields.language),
    projectType: text(fields.projectType),
    provider: text(fields.provider) || undefined,
    icon: text(fields.icon) || undefined,
    tags: texts(fields.tags),
    architectures: texts(fields.architectures),
    versions: newestFirst((listed.length > 0 ? listed : [fields]).map((version) => readVersion(name, version, fields))),
  };
}

/** Undefined if the bytes are not an index, as when a web server answers every path with a page. */
export function readIndex(bytes: Buffer): IndexEntry[] | undefined {
  let value: unknown;
  try {
    value = JSON.parse(decodeText(bytes).text);
  } catch {
    return undefined;
  }
  if (value !== null && !isList(value)) return undefined;
  return records(value)
    .map(readIndexEntry)
    .filter(({ name }) => name);
}

/** The fields of a version 1 index entry that can be read from a stack's parsed devfile. */
export function fieldsOfDevfile(devfile: unknown): Fields {
  const metadata = valueAt(devfile, ['metadata']);
  const kinds = records(valueAt(devfile, ['commands'])).flatMap((command) =>
    Object.values(command).map((body) => valueAt(body, ['group', 'kind'])),
  );
  return {
    ...(isRecord(metadata) && metadata),
    schemaVersion: valueAt(devfile, ['schemaVersion']),
    starterProjects: records(valueAt(devfile, ['starterProjects'])).map(({ name }) => name),
    commandGroups: Object.fromEntries(GROUPS.map((kind) => [kind, kinds.includes(kind)])),
  };
}

function versionFields({ link, isDefault, source, ...version }: StackVersion): Fields {
  const { git, zip, subDir } = source ?? {};
  return {
    ...version,
    links: link && { self: link },
    git: git && { remotes: git.remotes, remoteName: git.checkoutFrom?.remote, ...git.checkoutFrom, subDir },
    zip: zip && { ...zip, subDir },
  };
}

/** Empty fields are left out, as the reference generator does. */
export function writeIndex(entries: IndexEntry[], shape: 'old' | 'v2'): Buffer {
  const items = entries.map((entry) => {
    const { versions, ...common } = entry;
    const chosen = defaultVersion(entry);
    if (shape === 'old') return { ...common, ...versionFields(chosen) };
    return { ...common, versions: versions.map((one) => ({ ...versionFields(one), default: one === chosen })) };
  });
  const omitEmpty = (key: string, value: unknown): unknown =>
    key && (value === '' || (isList(value) && value.length === 0)) ? undefined : value;
  return Buffer.from(`${JSON.stringify(items, omitEmpty, 2)}\n`);
}
