/** What odo wrote into a project, by hash, in `.odo/odo-written.json`. A delete removes only what is still the same. */
import { hash } from 'node:crypto';
import * as fs from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';
import { isRecord, tryParseJson } from './data.js';
import { readIfPresent, writeAtomically } from './files.js';
import { withFileLock } from './lock.js';
import { STATE_FOLDER, statePath } from './state-paths.js';

function readHashes(folder: string): Record<string, unknown> {
  const hashes = tryParseJson(readIfPresent(statePath(folder, 'written'))?.toString() ?? '{}');
  return isRecord(hashes) ? hashes : {};
}

function keyOf(folder: string, path: string): string {
  return relative(folder, resolve(folder, path)).replaceAll(sep, '/');
}

/** A checkout can be large, so sizes and times stand for its content. Looking at it with git rewrites git's index. */
function listing(root: string, path = ''): string[] {
  if (path === STATE_FOLDER || path === join('.git', 'index')) return [];
  const stats = fs.lstatSync(join(root, path));
  if (!stats.isDirectory()) return [`${path} ${stats.size} ${stats.mtimeMs}`];
  return fs.readdirSync(join(root, path)).flatMap((name) => listing(root, join(path, name)));
}

function hashOf(path: string): string | undefined {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) return hash('sha256', listing(path).sort().join('\n'));
  if (stats?.isSymbolicLink()) return hash('sha256', `link to ${fs.readlinkSync(path)}`);
  return stats?.isFile() ? hash('sha256', readIfPresent(path) ?? '') : undefined;
}

/** Notes that these files or folders, as they are now, are odo's work. */
export function recordWritten(folder: string, paths: string[]): void {
  if (paths.length === 0) return;
  const added = Object.fromEntries(paths.map((path) => [keyOf(folder, path), hashOf(resolve(folder, path))]));
  const file = statePath(folder, 'written');
  withFileLock(file, () => writeAtomically(file, `${JSON.stringify({ ...readHashes(folder), ...added })}\n`));
}

/** Whether odo wrote this, and nobody else has changed it since. */
export function isAsWritten(folder: string, path: string): boolean {
  const recorded = readHashes(folder)[keyOf(folder, path)];
  return recorded !== undefined && recorded === hashOf(resolve(folder, path));
}

/** Saves an edit that odo has made. A file that was all odo's work remains so. */
export function rewriteFile(folder: string, path: string, content: Uint8Array): void {
  const wasOurs = isAsWritten(folder, path);
  writeAtomically(path, content);
  if (wasOurs) recordWritten(folder, [path]);
}
