/** Finds the files of a project that `odo create --from` can convert. */
import { readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UserError } from '../../../base/errors.js';
import { isFile } from '../../../base/files.js';
import { leadsOutOf } from '../../../base/links.js';
import { didYouMean } from '../../../base/suggest.js';
import { readTextIfPresent } from '../../../base/text.js';
import { DOCKERFILE_NAMES } from '../../../build/dockerfile.js';
import {
  COMPOSE_NAMES,
  isDevfileText,
  isWorkloadReference,
  kindByContent,
  kindByName,
  MANIFEST_INDEX_NAMES,
  type SourceKind,
} from '../../../convert/source-kind.js';
import { relativeFolder } from '../../../load/folder.js';

export interface Source {
  kind: SourceKind;
  /** An absolute path, or a workload. */
  source: string;
}

const MANIFEST_FOLDERS = ['k8s', 'kubernetes', 'kube', 'manifests', 'deploy', 'kustomize', 'helm', 'chart', 'charts'];
const DEVCONTAINER_PATHS = ['.devcontainer/devcontainer.json', '.devcontainer.json', 'devcontainer.json'];
const KINDS =
  'Give a Dockerfile, a Compose file, a devcontainer.json, manifests, a chart, or a workload such as deployment/NAME.';

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}

function hasIndex(folder: string): boolean {
  return namesIn(folder).some((name) => MANIFEST_INDEX_NAMES.includes(name));
}

function hasWorkload(folder: string): boolean {
  const paths = namesIn(folder).flatMap((name) => (/\.ya?ml$/.test(name) ? join(folder, name) : []));
  return paths.some((path) => {
    if (!isFile(path) || leadsOutOf(folder, path)) return false;
    return /^kind:\s*["']?(Deployment|StatefulSet)\b/m.test(readTextIfPresent(path)?.text ?? '');
  });
}

function manifestFolders(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => MANIFEST_FOLDERS.includes(name) && !leadsOutOf(folder, join(folder, name)))
    .flatMap((name) => {
      const path = join(folder, name);
      if (hasIndex(path) || hasWorkload(path)) return path;
      return namesIn(path)
        .map((inner) => join(path, inner))
        .filter(hasIndex);
    });
}

/** The sources in their usual places. The one that says most about how the application runs comes first. */
export function sourcesIn(folder: string): Source[] {
  const first = (names: string[]): string[] =>
    names
      .filter((name) => namesIn(folder).includes(name.split('/')[0]!))
      .map((name) => join(folder, name))
      .filter(isFile)
      .slice(0, 1);
  const found: [SourceKind, string[]][] = [
    ['compose', first(COMPOSE_NAMES)],
    ['manifests', hasIndex(folder) ? [folder] : manifestFolders(folder)],
    ['dockerfile', first(DOCKERFILE_NAMES)],
    ['devcontainer', first(DEVCONTAINER_PATHS)],
  ];
  return found.flatMap(([kind, paths]) => paths.map((source) => ({ kind, source })));
}

function sourceOfFolder(folder: string): Source {
  const manifests: Source = { kind: 'manifests', source: folder };
  if (hasIndex(folder) || hasWorkload(folder)) return manifests;
  const devcontainer = join(folder, 'devcontainer.json');
  if (isFile(devcontainer)) return { kind: 'devcontainer', source: devcontainer };
  return sourcesIn(folder)[0] ?? manifests;
}

function sourceOfFile(path: string): Source {
  const named = kindByName(basename(path));
  if (named) return { kind: named, source: path };
  const text = readTextIfPresent(path)?.text ?? '';
  const shown = relativeFolder(path);
  if (isDevfileText(text)) throw new UserError(`${shown} is a devfile already.`, { hint: 'Give it to --devfile.' });
  // Of YAML files, manifests are those with no usual name. Their reader says what is wrong with one.
  const kind = kindByContent(text) ?? (/\.ya?ml$/i.test(path) ? 'manifests' : undefined);
  if (kind) return { kind, source: path };
  throw new UserError(`Cannot tell what kind of file ${shown} is.`, {
    position: { file: shown, line: 1, column: 1 },
    hint: KINDS,
  });
}

/** What the value of `--from` names. A path is relative to the current folder. */
export function namedSource(given: string, folder: string): Source {
  const path = resolve(given);
  const stats = given ? statSync(path, { throwIfNoEntry: false }) : undefined;
  if (stats) return stats.isDirectory() ? sourceOfFolder(path) : sourceOfFile(path);
  if (isWorkloadReference(given)) return { kind: 'workload', source: given };
  const present = sourcesIn(folder).map(({ source }) => relativeFolder(source));
  throw new UserError(`There is no file or folder "${given}".`, {
    hint: didYouMean(given, present) ?? (present.length > 0 ? `This project has: ${present.join(', ')}.` : KINDS),
  });
}
