import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UserError } from '../base/errors.js';
import { readIfPresent } from '../base/files.js';
import { type FetchOptions, isHttpUrl, withoutSecrets } from '../base/http.js';
import { fetchBytes } from '../base/http-fetch.js';
import { unzip } from './archive.js';
import { builtInStarter } from './built-in.js';
import { checkLinks, containedPath, type Files, filesUnder, filterFiles, readFolder, writeFiles } from './files.js';
import { checkoutGit, chosenRemote } from './git.js';
import type { ProjectSource } from './stack.js';
import { BUILT_IN_SCHEME, zipAddress } from './zip-address.js';

export interface ProjectSourceOptions extends FetchOptions {
  /** The folder, or the URL ending in a slash, against which a relative zip location resolves. */
  base: string;
}

/** Where a project comes from: a URL or a path. */
export function addressOf({ name, git, zip }: ProjectSource, base: string): string {
  if (git) return chosenRemote(git).url;
  if (!zip?.location) throw new UserError(`"${name}" has no source.`, { hint: 'Give it `git` or `zip.location`.' });
  return zipAddress(zip.location, base);
}

async function zipFiles(address: string, options: FetchOptions): Promise<Files> {
  if (address.startsWith(BUILT_IN_SCHEME)) return builtInStarter(address);
  const bytes = isHttpUrl(address) ? await fetchBytes(address, options) : readIfPresent(address);
  if (!bytes) throw new UserError(`There is no file ${address}.`, { hint: 'Check `zip.location`.' });
  return unzip(bytes, withoutSecrets(address));
}

/** Code hosts wrap a repository's archive in one folder. */
function withoutWrapper(files: Files): Files {
  const [wrapper = ''] = ([...files.keys()][0] ?? '').split('/');
  const inside = filesUnder(files, wrapper);
  return inside.size === files.size ? inside : files;
}

async function gitFiles(project: ProjectSource, options: FetchOptions): Promise<Files> {
  const folder = mkdtempSync(join(tmpdir(), 'odo-source-'));
  try {
    await checkoutGit(project.git!, folder, options);
    return readFolder(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** The files of a starter or sample, without any history. */
export async function projectFiles(project: ProjectSource, options: ProjectSourceOptions): Promise<Files> {
  const origin = `"${project.name}"`;
  const inside = (path: string): string => containedPath(path.replace(/^\/+/, ''), origin);
  const subDir = inside(project.subDir ?? '.');
  const sparse = project.sparseCheckoutDirs?.map(inside) ?? [];
  const address = addressOf(project, options.base);
  const whole = project.git ? await gitFiles(project, options) : await zipFiles(address, options);
  const files = (project.git ? [whole] : [withoutWrapper(whole), whole])
    .map((tree) => filesUnder(tree, subDir))
    .map((tree) => filterFiles(tree, (path) => !sparse.length || sparse.some((dir) => path.startsWith(`${dir}/`))))
    .find((tree) => tree.size > 0);
  if (files) return checkLinks(files, origin);
  throw new UserError(`${withoutSecrets(address)} has no files${subDir === '.' ? '' : ` under ${subDir}`}.`, {
    hint: `Check the source and \`subDir\` of ${origin}.`,
  });
}

/** Fetches a project into an empty folder. A git project keeps its history and remotes. */
export async function fetchProject(
  project: ProjectSource,
  folder: string,
  options: ProjectSourceOptions,
): Promise<void> {
  if (!project.git) return void writeFiles(await projectFiles(project, options), folder);
  await checkoutGit(project.git, folder, { ...options, history: true, sparse: project.sparseCheckoutDirs });
}
