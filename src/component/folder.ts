import { existsSync, readdirSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { hasCode } from '../base/errors.js';
import { writeAtomically } from '../base/files.js';
import { withFileLock } from '../base/lock.js';
import { encodeText, readTextIfPresent } from '../base/text.js';
import { STATE_FOLDER, statePath } from '../base/state-paths.js';
import { leadsOutOf } from '../base/links.js';

/** In order of priority. */
export const DEVFILE_NAMES = ['devfile.yaml', '.devfile.yaml', 'devfile.yml', '.devfile.yml'];

export function findDevfile(folder: string): string | undefined {
  return DEVFILE_NAMES.map((name) => join(folder, name)).find((path) => existsSync(path) && statSync(path).isFile());
}

export function s2iConfigPath(folder: string): string {
  return process.env.LOCALODOCONFIG ? resolve(process.env.LOCALODOCONFIG) : statePath(folder, 's2iConfig');
}

/**
 * If there is a devfile as well as `config.yaml`, the component has been converted, and the devfile takes precedence.
 */
export function isS2iFolder(folder: string): boolean {
  return !findDevfile(folder) && existsSync(s2iConfigPath(folder));
}

/** This file lists the files that `create` or `init` wrote, one relative path per line, as in odo 3. */
export function generatedListPath(folder: string): string {
  return statePath(folder, 'generated');
}

export function generatedFiles(folder: string): string[] {
  return readTextIfPresent(generatedListPath(folder))?.text.split(/\r?\n/) ?? [];
}

export function wasGenerated(folder: string, file: string): boolean {
  return generatedFiles(folder).some((line) => resolve(folder, line) === file);
}

function subfolders(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !['node_modules', '.git', STATE_FOLDER].includes(entry.name))
      .map((entry) => join(folder, entry.name))
      .sort();
  } catch (error) {
    if (hasCode(error, 'EACCES', 'EPERM', 'ENOENT', 'ENOTDIR')) return [];
    throw error;
  }
}

/**
 * Returns the absolute path of every folder at or under `root` that has a devfile or an S2I component, parents first.
 */
export function findComponentFolders(root: string): string[] {
  const folder = resolve(root);
  const below = subfolders(folder).flatMap(findComponentFolders);
  return findDevfile(folder) || existsSync(statePath(folder, 's2iConfig')) ? [folder, ...below] : below;
}

/** Adds the lines that `.gitignore` lacks, in the file's own encoding and line ends. */
export function addToGitignore(folder: string, paths: string[]): void {
  const file = join(folder, '.gitignore');
  // Git does not read a `.gitignore` that is a link, and what it leads to is not the project's.
  if (leadsOutOf(folder, file)) return;
  // Every push calls this, and nearly always nothing is missing.
  if (!withRules(file, paths)) return;
  withFileLock(file, () => {
    const content = withRules(file, paths);
    if (content) writeAtomically(file, content);
  });
}

/** The file's content with the missing rules added, or nothing if it has them all. */
function withRules(file: string, paths: string[]): string | Uint8Array | undefined {
  const existing = readTextIfPresent(file);
  const text = existing?.text ?? '';
  const plain = (line: string): string => line.trim().replace(/^\/|\/\*?$/g, '');
  const rules = text.split(/\r?\n/).map(plain);
  const isCovered = (path: string): boolean => rules.some((rule) => `${plain(path)}/`.startsWith(`${rule}/`));
  const missing = paths.filter((path) => /^[^#\s]/.test(path) && !isCovered(path));
  if (missing.length === 0) return undefined;
  const newline = text.includes('\r\n') ? '\r\n' : '\n';
  const separator = text === '' || text.endsWith('\n') ? '' : newline;
  const updated = text + separator + missing.map((path) => path + newline).join('');
  return existing ? encodeText(updated, existing.encoding) : updated;
}
