import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { isList, isRecord, valueAt } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { readYamlIfPresent, type YamlFile, type YamlPath } from '../base/yaml.js';
import { fieldsOfDevfile, readIndexEntry } from './index-format.js';
import { STACK_DEVFILE, type IndexEntry } from './stack.js';

type Fields = Record<string, unknown>;

const EXTRA_ENTRIES = 'extraDevfileEntries.yaml';

/** Whether a folder is laid out as a registry's source, not as a built registry. */
export function isRegistrySource(folder: string): boolean {
  return existsSync(join(folder, 'stacks')) || existsSync(join(folder, EXTRA_ENTRIES));
}

function refuse(file: YamlFile, path: YamlPath, message: string, hint: string): never {
  throw new UserError(message, { position: file.locate(path), hint });
}

function listAt(file: YamlFile, path: YamlPath): Fields[] {
  if (!isRecord(file.value ?? {})) refuse(file, [], 'The file must hold keys and values.', 'Correct it.');
  const list = valueAt(file.value, path) ?? [];
  if (isList(list) && list.every(isRecord)) return list;
  return refuse(file, path, `"${path.at(-1)}" must be a list of entries.`, 'Start each with "- ".');
}

/** A name or version becomes a folder of the built registry. */
function folderName(file: YamlFile, path: YamlPath): string {
  const name = file.spelling(path) ?? '';
  if (/^\w[\w.+-]*$/.test(name)) return name;
  return refuse(file, path, `This entry needs a plain "${path.at(-1)}".`, 'Use letters, digits, dots and dashes.');
}

function listedVersions(file: YamlFile, path: YamlPath): (Fields & { version: string })[] {
  const versions = listAt(file, path).map((fields, index) => ({
    ...fields,
    default: fields.default === true,
    version: folderName(file, [...path, index, 'version']),
  }));
  if (versions.filter((version) => version.default).length > 1) {
    refuse(file, path, 'Several versions are the default.', 'Keep `default: true` on one of them.');
  }
  if (new Set(versions.map(({ version }) => version)).size < versions.length) {
    refuse(file, path, 'A version is listed twice.', 'Remove one of the two.');
  }
  return versions;
}

function localVersion(root: string, folder: string): Fields | undefined {
  const devfile = readYamlIfPresent(join(root, folder, STACK_DEVFILE), { warn: () => undefined });
  return devfile && { ...fieldsOfDevfile(devfile.value), links: { self: `${folder}/${STACK_DEVFILE}` } };
}

function readStack(root: string, name: string): IndexEntry {
  const folder = `stacks/${name}`;
  const file = readYamlIfPresent(join(root, folder, 'stack.yaml'));
  const listed = file ? listedVersions(file, ['versions']) : [];
  const versions = listed.map((fields, index): Fields => {
    const local = fields.git || fields.zip ? {} : localVersion(root, `${folder}/${fields.version}`);
    if (local) return { ...local, ...fields };
    const message = `There is no ${folder}/${fields.version}/${STACK_DEVFILE}.`;
    return refuse(file!, ['versions', index, 'version'], message, 'Add it, or remove this version.');
  });
  const main = versions.find((version) => version.default) ?? versions.at(-1) ?? localVersion(root, folder);
  if (main)
    return readIndexEntry({ ...main, git: undefined, zip: undefined, ...(file?.value as Fields), name, versions });
  throw new UserError(`${join(root, folder)} has no ${STACK_DEVFILE}, and no stack.yaml with versions.`, {
    hint: 'Add one, or move the folder away.',
  });
}

function extraEntries(file: YamlFile, list: 'stacks' | 'samples'): IndexEntry[] {
  return listAt(file, [list]).map((fields, index) => {
    const name = folderName(file, [list, index, 'name']);
    if (fields.version !== undefined) folderName(file, [list, index, 'version']);
    const versions = listedVersions(file, [list, index, 'versions']);
    const entry = readIndexEntry({ ...fields, name, versions, type: list === 'samples' ? 'sample' : 'stack' });
    if (entry.versions.every(({ source }) => source)) return entry;
    return refuse(file, [list, index], `"${name}" has no source.`, 'Give it, or each of its versions, `git` or `zip`.');
  });
}

/** The stacks and samples of a registry's source. Each `link` is the path of a devfile in that folder. */
export function readRegistrySource(root: string): IndexEntry[] {
  const stacks = join(root, 'stacks');
  const entries = (existsSync(stacks) ? readdirSync(stacks, { withFileTypes: true }) : [])
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .map((entry) => readStack(root, entry.name));
  const extra = readYamlIfPresent(join(root, EXTRA_ENTRIES));
  if (!extra) return entries;
  for (const list of ['stacks', 'samples'] as const) {
    for (const [index, entry] of extraEntries(extra, list).entries()) {
      if (entries.some(({ name }) => name === entry.name)) {
        refuse(extra, [list, index, 'name'], `${basename(root)} has "${entry.name}" twice.`, 'Rename one of them.');
      }
      entries.push(entry);
    }
  }
  return entries;
}
