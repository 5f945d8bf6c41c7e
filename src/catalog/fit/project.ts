import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isInFolder } from '../../base/links.js';
import { decodeText } from '../../base/text.js';
import type { Files } from '../files.js';

/** A project's files, by relative paths with forward slashes. */
export interface ProjectFolder {
  /** Its own sources, shallow ones first. Hidden folders, installed packages and build output are left out. */
  sources: () => string[];
  /** With `\n` for line ends. Undefined if there is no such file, or it cannot be read. */
  text: (path: string) => string | undefined;
}

const MAX_SOURCES = 20_000;
const MAX_SOURCE_BYTES = 16 << 20;
const NOT_SOURCES = /(^|\/)(\.[^/]*|node_modules|__pycache__|site-packages|testdata)\//;
/** Below a `src` folder these are ordinary package names. */
const BUILD_OUTPUT = /^((?!src\/)[^/]+\/)*(target|dist|build|vendor)\//;
/** No command can name such a path: the devfile would expand the braces, and a Dockerfile ends at a line break. */
const UNWRITABLE = /\p{Cc}|\{\{/u;

const isSource = (path: string): boolean => ![NOT_SOURCES, BUILD_OUTPUT, UNWRITABLE].some((rule) => rule.test(path));
const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, '\n');

function byDepth(paths: Iterable<string>): string[] {
  const depth = (path: string): number => path.split('/').length;
  return [...new Set(paths)].sort((a, b) => depth(a) - depth(b) || (a < b ? -1 : 1));
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function listSources(root: string): string[] {
  const files: string[] = [];
  const folders = [''];
  for (const folder of folders) {
    if (files.length > MAX_SOURCES) break;
    const entries = entriesOf(join(root, folder));
    // Of a Python virtual environment, only the file that marks it is listed.
    const marker = entries.filter(({ name }) => name === 'pyvenv.cfg');
    for (const entry of marker.length > 0 ? marker : entries) {
      const path = folder + entry.name + (entry.isDirectory() ? '/' : '');
      if (isSource(path)) (entry.isDirectory() ? folders : files).push(path);
    }
  }
  return files;
}

/** A link that leads out of the folder is not followed. */
function readInside(root: string, path: string): Buffer | undefined {
  try {
    const real = realpathSync(join(root, path));
    const stats = statSync(real);
    const isReadable = stats.isFile() && stats.size <= MAX_SOURCE_BYTES && isInFolder(real, realpathSync(root));
    return isReadable ? readFileSync(real) : undefined;
  } catch {
    return undefined;
  }
}

/** The folder as it will be once `added`, such as a starter's files, has been written to it. */
export function projectIn(folder: string, added: Files = new Map()): ProjectFolder {
  let sources: string[] | undefined;
  return {
    sources: () => (sources ??= byDepth([...listSources(folder), ...[...added.keys()].filter(isSource)])),
    text(path) {
      const bytes = added.get(path)?.bytes ?? readInside(folder, path);
      return bytes && withLineFeeds(decodeText(bytes).text);
    },
  };
}

export function has(project: ProjectFolder, path: string): boolean {
  return project.text(path) !== undefined;
}

export function firstPresent(project: ProjectFolder, paths: string[]): string | undefined {
  return paths.find((path) => has(project, path));
}
