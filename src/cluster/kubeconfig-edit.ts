import * as fs from 'node:fs';
import { dirname } from 'node:path';
import { UserError } from '../base/errors.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { editYamlBytes } from '../base/yaml-edit.js';
import type { YamlPath } from '../base/yaml.js';
import type { Kubeconfig } from './kubeconfig.js';
import { createExclusively } from '../base/lock.js';
import { poll } from '../base/poll.js';

export interface KubeconfigChange {
  /** Such as `['users', NAME, 'user', 'token']`. */
  path: YamlPath;
  /** `undefined` removes. */
  value: unknown;
}

const EMPTY = Buffer.from('apiVersion: v1\nkind: Config\n');
const SECTIONS = ['clusters', 'users', 'contexts'] as const;
const LOCK_TIMEOUT_MS = 3_000;

/** Takes the same lock as kubectl, so that neither overwrites the other's changes. */
async function whileLocked(file: string, work: () => void): Promise<void> {
  const lock = `${file}.lock`;
  fs.mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  // kubectl's lock file does not record its owner, so a stale lock cannot be detected.
  if (!(await poll({}, LOCK_TIMEOUT_MS, () => createExclusively(lock, '')))) {
    throw new UserError(`Another program is changing ${file}.`, { hint: `If none is running, delete ${lock}.` });
  }
  try {
    work();
  } finally {
    fs.rmSync(lock, { force: true });
  }
}

export function editKubeconfigFile(file: string, changes: KubeconfigChange[]): Promise<void> {
  const itemKey = (path: YamlPath): string | undefined =>
    path.length === 1 && SECTIONS.some((section) => section === path[0]) ? 'name' : undefined;
  return whileLocked(file, () => {
    const before = readIfPresent(file);
    const after = editYamlBytes(
      before?.length ? before : EMPTY,
      file,
      (editor) => changes.forEach(({ path, value }) => editor.set(path, value)),
      { itemKey },
    );
    if (!before?.equals(after)) writeAtomically(file, after, 0o600);
  });
}

/** Like kubectl, edits an entry in the file that defines it, and adds a new entry to the first file that exists. */
export async function editKubeconfig(config: Kubeconfig, changes: KubeconfigChange[]): Promise<void> {
  const firstFile = config.files.find((file) => fs.existsSync(file)) ?? config.files[0]!;
  const byFile = new Map<string, KubeconfigChange[]>();
  for (const change of changes) {
    const section = SECTIONS.find((name) => name === change.path[0]);
    const home = section ? config[section].get(String(change.path[1])) : config.currentContext;
    const file = home?.file ?? firstFile;
    // The file with the last change is written last, so that a context exists before it becomes the current one.
    const earlier = byFile.get(file) ?? [];
    byFile.delete(file);
    byFile.set(file, [...earlier, change]);
  }
  for (const [file, own] of byFile) await editKubeconfigFile(file, own);
}
