import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { FileIndex } from '../../../src/sync/file-index.js';
import { scan } from '../../../src/sync/scan.js';
import type { Selection } from '../../../src/sync/selection.js';
import { folderWith } from '../folder.js';

export function git(folder: string, ...args: string[]) {
  const identity = [
    '-c',
    'user.name=test',
    '-c',
    'user.email=test@example.invalid',
    '-c',
    'protocol.file.allow=always',
  ];
  return execFileSync('git', [...identity, ...args], { cwd: folder, encoding: 'utf8', stdio: 'pipe' });
}

export function write(root: string, files: Record<string, string | Buffer>) {
  for (const [path, content] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, path)), { recursive: true });
    fs.writeFileSync(join(root, path), content);
  }
}

/** A new repository, and a home folder that hides the git settings of whoever runs the tests. */
export function repositoryWith(files: Record<string, string | Buffer>) {
  const home = folderWith({});
  const hidden = {
    XDG_CONFIG_HOME: undefined,
    GIT_CONFIG_GLOBAL: undefined,
    GIT_DIR: undefined,
    GIT_INDEX_FILE: undefined,
  };
  for (const [name, value] of Object.entries({ ...hidden, HOME: home, GIT_CONFIG_NOSYSTEM: '1' }))
    vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const top = folderWith(files);
  git(top, 'init', '-q');
  return { top, home };
}

export function syncedFiles(selection: Selection) {
  const { candidates } = scan(selection, new FileIndex());
  return candidates.flatMap(({ path, kind }) => (kind === 'folder' ? [] : path)).sort();
}

/** The files on disk that git tracks or would offer to add, with those of the repositories among them. */
export function gitsFiles(folder: string): string[] {
  const listed = git(folder, 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0').slice(0, -1);
  const files = listed.flatMap((entry) => {
    const path = entry.replace(/\/$/, '');
    const stats = fs.lstatSync(join(folder, path), { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return stats ? path : [];
    return gitsFiles(join(folder, path)).map((inner) => `${path}/${inner}`);
  });
  return files.sort();
}
