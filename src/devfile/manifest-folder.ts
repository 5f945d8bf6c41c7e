/** A `uri` may name a folder of manifests, or a kustomization. */
import { readdirSync } from 'node:fs';
import { basename, dirname, join, relative, sep } from 'node:path';
import { isFile, isFolder } from '../base/files.js';
import { isInFolder } from '../base/links.js';

export const KUSTOMIZATION_NAMES = ['kustomization.yaml', 'kustomization.yml', 'Kustomization'];
export const CHART_FILE = 'Chart.yaml';

const MANIFEST_NAME = /\.(ya?ml|json)$/i;
const TOP_LEVEL_TYPE = /^["']?(apiVersion|kind)["']?[ \t]*:/m;
const ANY_VERSION = /\bapiVersion["']?[ \t]*:/;
/** A line that starts with a key. JSON has none, nor has YAML that is indented throughout. */
const TOP_LEVEL_KEY = /^\w/m;
/** These tools' own files look like Kubernetes objects, but no cluster serves them. */
const TOOL_VERSION =
  /^apiVersion:\s*["']?(skaffold|backstage\.io|kind\.x-k8s\.io|k3d\.io|ctlptl\.dev|eksctl\.io|kpt\.dev|kustomize\.config\.k8s\.io)\//m;

const FILE_MARK = '--- # odo: ';

/** The kustomization's file, if the path is one or is a folder that has one. */
export function kustomizationAt(path: string): string | undefined {
  if (isFolder(path)) return KUSTOMIZATION_NAMES.map((name) => join(path, name)).find(isFile);
  return KUSTOMIZATION_NAMES.includes(basename(path)) && isFile(path) ? path : undefined;
}

export function isChartFolder(path: string): boolean {
  return isFolder(path) && isFile(join(path, CHART_FILE));
}

export interface FolderListing {
  files: string[];
  folders: string[];
}

/**
 * The YAML and JSON files of a folder and its subfolders, without charts and kustomizations. The subfolders of a folder
 * that holds the devfile `main` are the project's sources, and are not searched.
 */
export function listManifestFolder(folder: string, main: string): FolderListing {
  const entries = readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1));
  const inner = (isInFolder(dirname(main), folder) ? [] : entries)
    .flatMap((entry) => (entry.isDirectory() ? join(folder, entry.name) : []))
    .filter((path) => !kustomizationAt(path) && !isChartFolder(path))
    .map((path) => listManifestFolder(path, main));
  const own = entries.flatMap(({ name }) => (MANIFEST_NAME.test(name) ? join(folder, name) : []));
  return {
    files: [...own.filter((path) => path !== main && isFile(path)), ...inner.flatMap(({ files }) => files)],
    folders: [folder, ...inner.flatMap(({ folders }) => folders)],
  };
}

/** A folder may also hold settings, values and other tools' files. */
export function holdsObjects(text: string): boolean {
  const hasType = TOP_LEVEL_KEY.test(text) ? TOP_LEVEL_TYPE.test(text) : ANY_VERSION.test(text);
  return hasType && !TOOL_VERSION.test(text) && !/^(schemaVersion|services):/m.test(text);
}

/** Makes one manifest of a folder's files, each after a line that names it. */
export function joinManifests(folder: string, files: { path: string; text: string }[]): string {
  const parts = files.map(({ path, text }) => {
    const name = JSON.stringify(relative(folder, path).replaceAll(sep, '/'));
    // A directive is allowed only before a document's start.
    const body = text.replace(/\r\n?/g, '\n').replace(/^%YAML .*/m, '');
    return `${FILE_MARK}${name}\n${body}${body.endsWith('\n') ? '' : '\n'}`;
  });
  return parts.join('');
}

export function isJoined(text: string): boolean {
  return text.startsWith(FILE_MARK);
}

/** The file that a line of a joined manifest came from, relative to the folder, and the line's number in that file. */
export function originOfLine(joined: string, line: number): { name: string; line: number } | undefined {
  if (!isJoined(joined)) return undefined;
  const lines = joined.split(/\r\n?|\n/, line - 1);
  const mark = lines.findLastIndex((text) => text.startsWith(FILE_MARK));
  const name = /"(.*)"/.exec(lines[mark] ?? '')?.[1];
  return name === undefined ? undefined : { name, line: line - mark - 1 };
}
