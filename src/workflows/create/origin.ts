import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { UserError } from '../../base/errors.js';
import { readIfPresent } from '../../base/files.js';
import { HttpError, isHttpUrl, withoutSecrets } from '../../base/http.js';
import { fetchBytes } from '../../base/http-fetch.js';
import { readTextIfPresent } from '../../base/text.js';
import { containedPath, type Files } from '../../catalog/files.js';
import { pathWord } from '../../catalog/fit/recipe.js';
import { STACK_DEVFILE, type Stack, type StackVersion } from '../../catalog/stack.js';
import { DEVFILE_NAMES, findDevfile } from '../../component/folder.js';
import { isDevfileText, kindByContent, kindByName } from '../../convert/source-kind.js';
import { loadDevfile } from '../../devfile/load.js';
import type { Devfile } from '../../devfile/model.js';
import { loadStack } from '../../load/catalog/load-stack.js';
import type { ChosenStack } from '../../load/catalog/stacks.js';
import { type Context, step } from '../../base/context.js';
import { admitFile, devfileFetcher } from '../../load/fetcher.js';

/** Where a new component's devfile comes from. Nothing has been written to its folder yet. */
export interface Origin {
  devfile: Devfile;
  /** The devfile and what goes with it. Empty when the folder has its own. */
  files: Files;
  /** The base of the devfile's relative references: a folder, or a URL that ends in a slash. */
  base: string;
  stack?: Stack;
  version?: StackVersion;
  /** The files are a whole application. */
  isSample?: boolean;
}

export async function existingOrigin(context: Context, path: string): Promise<Origin> {
  const { devfile } = await loadDevfile(path, { fetcher: devfileFetcher(context) });
  return { devfile, files: new Map(), base: dirname(path) };
}

export function stackOrigin(context: Context, { stack, version }: ChosenStack): Promise<Origin> {
  const label = `Taking the ${stack.type} ${stack.name} ${version.version}`.trim();
  return step(context, `${label} from the registry ${stack.registry.name}`, async () => {
    const loaded = await loadStack(context, { stack, version });
    return { ...loaded, stack, version, isSample: stack.type === 'sample' };
  });
}

/** The Dockerfiles that the devfile names by path. Loading the devfile does not read them. */
function dockerfilesOf(devfile: Devfile): string[] {
  const uris = (devfile.components ?? []).map(({ image }) => image?.dockerfile?.uri);
  return uris.filter((uri): uri is string => !!uri && !isHttpUrl(uri));
}

/** A Compose file or a Dockerfile would otherwise get a parser's complaint. */
function refuseOtherFormat(given: string, path: string): void {
  // A pipe can be read only once.
  const text = statSync(path).isFile() ? readTextIfPresent(path)?.text : undefined;
  if (text === undefined || DEVFILE_NAMES.includes(basename(path)) || isDevfileText(text)) return;
  if (!(kindByName(basename(path)) ?? kindByContent(text))) return;
  throw new UserError(`${given} is not a devfile.`, {
    hint: `Convert it with \`odo create --from ${pathWord(given)}\`.`,
  });
}

async function localOrigin(context: Context, given: string): Promise<Origin> {
  const path = existsSync(given) && (statSync(given).isDirectory() ? findDevfile(resolve(given)) : resolve(given));
  if (!path) throw new UserError(`There is no devfile at ${given}.`, { hint: 'Give a file, or an http or https URL.' });
  refuseOtherFormat(given, path);
  const base = dirname(path);
  const { devfile, sourceFiles } = await loadDevfile(path, { fetcher: devfileFetcher(context) });
  const files: Files = new Map();
  for (const file of [...sourceFiles, ...dockerfilesOf(devfile).map((uri) => join(base, uri))]) {
    if (file === path || !file.startsWith(base + sep)) continue;
    await admitFile(context, file, path);
    const bytes = readIfPresent(file);
    if (bytes) files.set(relative(base, file).replaceAll(sep, '/'), { bytes });
  }
  return { devfile, files: files.set(STACK_DEVFILE, { bytes: readIfPresent(path)! }), base };
}

async function remoteOrigin(context: Context, url: string, token: string | undefined): Promise<Origin> {
  const bytes = await fetchBytes(url, { token, signal: context.signal });
  const base = new URL('.', url).href;
  const files: Files = new Map();
  const usual = devfileFetcher(context);
  const fetchAndKeep = async (address: string): Promise<Buffer> => {
    if (!address.startsWith(base)) return usual.url(address);
    const content = await fetchBytes(address, { token, signal: context.signal });
    const path = decodeURIComponent(new URL(address).pathname.slice(new URL(base).pathname.length));
    files.set(containedPath(path, withoutSecrets(url)), { bytes: content });
    return content;
  };
  const { devfile } = await loadDevfile(withoutSecrets(url), { bytes, fetcher: { ...usual, url: fetchAndKeep } });
  for (const uri of dockerfilesOf(devfile)) {
    await fetchAndKeep(new URL(uri, base).href).catch((error: unknown) => {
      // It may be meant to come with the project's own sources.
      if (!(error instanceof HttpError)) throw error;
    });
  }
  return { devfile, files: files.set(STACK_DEVFILE, { bytes }), base };
}

/** A devfile by path or URL, with the files beside it that it refers to. */
export function namedOrigin(context: Context, address: string, token?: string): Promise<Origin> {
  return step(context, `Taking the devfile from ${withoutSecrets(address)}`, () =>
    isHttpUrl(address) ? remoteOrigin(context, address, token) : localOrigin(context, address),
  );
}
