import { existsSync, readdirSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { UserError } from '../../base/errors.js';
import { renameFile } from '../../base/files.js';
import { decodeYaml, parseYaml } from '../../base/yaml.js';
import { tar } from '../../catalog/archive.js';
import { type Files, filterFiles, writeFiles } from '../../catalog/files.js';
import { fieldsOfDevfile, readIndexEntry, writeIndex } from '../../catalog/index-format.js';
import { ARCHIVE, RegistryReader } from '../../catalog/registry-reader.js';
import { isRegistrySource } from '../../catalog/registry-source.js';
import {
  STACK_DEVFILE,
  devfileOf,
  findVersion,
  type IndexEntry,
  type Stack,
  type StackVersion,
} from '../../catalog/stack.js';
import { loadDevfile } from '../../devfile/load.js';
import type { Fetcher } from '../../devfile/imports.js';
import { type Context, step, warn } from '../../base/context.js';
import { devfileFetcher } from '../../load/fetcher.js';
import { placeStack } from '../../load/catalog/stack-file.js';

const INDEXES = ['index.json', 'v2index.json'];
const OUTPUTS = [...INDEXES, 'stacks', 'samples'];

export interface BuiltRegistry {
  output: string;
  stacks: string[];
  samples: string[];
}

interface Build {
  context: Context;
  source: string;
  fetcher: Fetcher;
  tree: Files;
}

/** A parent that is named by id alone is looked for in the registry itself first. */
function fetcherWithin(context: Context, stacks: Stack[]): Fetcher {
  const usual = devfileFetcher(context);
  const stack: Fetcher['stack'] = async (reference) => {
    const own = reference.registryUrl ? undefined : stacks.find(({ name }) => name === reference.id);
    const version = own && findVersion(own, reference.version);
    return own && version ? placeStack(own.name, await own.files(version)) : usual.stack(reference);
  };
  return { ...usual, stack };
}

/** An entry that cannot be fetched stays in the index, with only its URL. */
async function filesOf({ context }: Build, stack: Stack, version: StackVersion): Promise<Files | undefined> {
  try {
    return await stack.files(version);
  } catch (error) {
    if (!(error instanceof UserError) || !version.source) throw error;
    warn(context, `"${stack.name}" is listed by its address alone. ${error.message}`, {
      hint: error.detail ?? error.hint,
    });
    return undefined;
  }
}

async function buildVersion(build: Build, stack: Stack, version: StackVersion): Promise<StackVersion> {
  const files = await filesOf(build, stack, version);
  if (!files) return version;
  const bytes = devfileOf(files, `"${stack.name}"`);
  const location = version.link ? join(build.source, version.link) : (await placeStack(stack.name, files)).location;
  await loadDevfile(location, { fetcher: build.fetcher });

  const declared = parseYaml(decodeYaml(bytes, location), location, { warn: () => undefined }).value;
  const {
    starterProjects,
    commandGroups,
    schemaVersion,
    version: stated,
  } = readIndexEntry(fieldsOfDevfile(declared)).versions[0]!;
  const folder = `${stack.type}s/${stack.name}${stack.versions.length > 1 ? `/${version.version}` : ''}`;
  const others = filterFiles(files, (path) => path !== STACK_DEVFILE);
  build.tree.set(`${folder}/${STACK_DEVFILE}`, { bytes });
  if (others.size > 0) build.tree.set(`${folder}/${ARCHIVE}`, { bytes: await tar(others) });
  return {
    ...version,
    version: version.version || stated,
    schemaVersion,
    starterProjects,
    commandGroups,
    link: `${folder}/${STACK_DEVFILE}`,
    resources: others.size > 0 ? [STACK_DEVFILE, ARCHIVE] : [STACK_DEVFILE],
  };
}

function checkFolders(source: string, output: string): void {
  if (!isRegistrySource(source) || existsSync(join(source, 'v2index.json'))) {
    throw new UserError(`${source} is not the source of a registry.`, {
      hint: 'That is a folder with stacks/NAME/devfile.yaml or extraDevfileEntries.yaml, and no built index.',
    });
  }
  const present = OUTPUTS.filter((name) => existsSync(join(output, name)));
  if (present.length === 0 || INDEXES.every((name) => present.includes(name))) return;
  throw new UserError(`${output} holds ${present.join(' and ')}, but not from an earlier build.`, {
    hint: 'Name another folder for the output.',
  });
}

/** The earlier build stays until the new one is complete. Anything else in the folder is left alone. */
function replaceOutput(tree: Files, output: string): void {
  const staging = join(output, `.${process.pid}.odo-tmp`);
  writeFiles(tree, staging);
  for (const name of OUTPUTS) rmSync(join(output, name), { recursive: true, force: true });
  for (const name of readdirSync(staging)) renameFile(join(staging, name), join(output, name));
  rmSync(staging, { recursive: true });
}

/** Turns a registry's source into files that any web server can serve. */
export async function buildRegistry(
  context: Context,
  folder: string,
  destination = join(folder, 'build'),
): Promise<BuiltRegistry> {
  const [source, output] = [resolve(folder), resolve(destination)];
  checkFolders(source, output);
  const registry = { name: folder, url: source, secure: false };
  const stacks = await new RegistryReader(registry, { maxAgeMs: 0, signal: context.signal }).stacks();
  const build: Build = { context, source, fetcher: fetcherWithin(context, stacks), tree: new Map() };
  const entries: IndexEntry[] = [];
  await step(context, `Building ${stacks.length} entries`, async (progress) => {
    for (const stack of stacks) {
      progress({ text: stack.name });
      const { registry, files, ...entry } = stack;
      const versions: StackVersion[] = [];
      for (const version of stack.versions) versions.push(await buildVersion(build, stack, version));
      entries.push({ ...entry, versions });
    }
  });
  build.tree.set('index.json', { bytes: writeIndex(entries, 'old') });
  build.tree.set('v2index.json', { bytes: writeIndex(entries, 'v2') });
  replaceOutput(build.tree, output);
  const namesOf = (type: string): string[] => entries.filter((entry) => entry.type === type).map(({ name }) => name);
  return { output, stacks: namesOf('stack'), samples: namesOf('sample') };
}
