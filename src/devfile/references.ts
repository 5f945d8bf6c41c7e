/** Handles the files that a flattened devfile refers to: inlines manifests, and makes inherited paths absolute. */
import { existsSync } from 'node:fs';
import { UserError } from '../base/errors.js';
import { isFolder } from '../base/files.js';
import { decodeYaml } from '../base/yaml.js';
import { decodeText } from '../base/text.js';
import { isHttpUrl } from '../base/http.js';
import type { Findings } from './findings.js';
import { displayLocation, type LocationReader, resolveLocation } from './location.js';
import { holdsObjects, isChartFolder, joinManifests, kustomizationAt, listManifestFolder } from './manifest-folder.js';
import type { Devfile, Manifest } from './model.js';
import { placeOf, positionOf } from './places.js';

/** The limit on their total size takes effect only between downloads. */
const DOWNLOADS_AT_ONCE = 8;

/**
 * A reference resolves against the file that contains it. If nothing exists there, the main devfile's folder is tried,
 * because other tools copy a parent's files next to the child.
 */
function locateReference(owner: object, key: string, reference: string, main: string): string {
  const location = resolveLocation(reference, placeOf(owner, [key])?.source.location ?? main);
  if (isHttpUrl(location) || existsSync(location) || isHttpUrl(main)) return location;
  const besideMain = resolveLocation(reference, main);
  return existsSync(besideMain) ? besideMain : location;
}

function decode(bytes: Buffer, location: string): string {
  const { text, encoding } = decodeText(bytes);
  return encoding.charset === 'latin1' ? decodeYaml(bytes, displayLocation(location)) : text;
}

async function readFolder(folder: string, reader: LocationReader): Promise<string> {
  await reader.enter(folder);
  if (isChartFolder(folder)) {
    throw new UserError(`${folder} is a Helm chart.`, { hint: 'Name it in a `helm` component, as its `chart`.' });
  }
  const { files, folders } = listManifestFolder(folder, reader.main);
  for (const inner of folders) await reader.enter(inner);
  const texts = [];
  for (const path of files) texts.push({ path, text: decode(await reader.read(path), path) });
  const manifests = texts.filter(({ text }) => holdsObjects(text));
  if (manifests.length > 0) return joinManifests(folder, manifests);
  throw new UserError(`${folder} has no YAML or JSON file with a Kubernetes object.`, { hint: 'Check the path.' });
}

/** `main` is the location of the devfile itself. */
export async function inlineManifests(
  devfile: Devfile,
  main: string,
  reader: LocationReader,
  findings: Findings,
): Promise<void> {
  const inline = async (manifest: Manifest): Promise<void> => {
    if (manifest.uri === undefined) return;
    try {
      const location = locateReference(manifest, 'uri', manifest.uri, main);
      const kustomization = isHttpUrl(location) ? undefined : kustomizationAt(location);
      if (kustomization) manifest.kustomization = kustomization;
      else if (!isHttpUrl(location) && isFolder(location)) manifest.inlined = await readFolder(location, reader);
      else manifest.inlined = decode(await reader.read(location), location);
    } catch (error) {
      findings.failedToRead(error, positionOf(manifest, 'uri'), 'the manifest');
    }
  };
  const manifests = (devfile.components ?? []).flatMap(({ kubernetes, openshift }) => kubernetes ?? openshift ?? []);
  while (manifests.length > 0) await Promise.all(manifests.splice(0, DOWNLOADS_AT_ONCE).map(inline));
}

/** Rewrites the relative references that came from a parent or plugin as absolute paths or URLs. */
export function anchorInheritedReferences(devfile: Devfile, main: string): void {
  const anchor = <Key extends string>(owner: Partial<Record<Key, unknown>> | undefined, key: Key): void => {
    const reference = owner?.[key];
    if (!owner || typeof reference !== 'string' || reference.includes('://')) return;
    const origin = placeOf(owner, [key])?.source.location ?? main;
    if (origin === main && !isHttpUrl(main)) return;
    const location = locateReference(owner, key, reference, main);
    if (!isHttpUrl(main) && location === resolveLocation(reference, main)) return;
    // `bitnami/redis` is a chart in a repository, not a path.
    if (key !== 'chart' || reference.startsWith('.') || existsSync(location)) owner[key] = location;
  };
  for (const { kubernetes, openshift, image, helm } of devfile.components ?? []) {
    anchor(kubernetes ?? openshift, 'uri');
    anchor(image?.dockerfile, 'uri');
    anchor(helm, 'chart');
    anchor(helm, 'values');
  }
  for (const { vscodeTask, vscodeLaunch } of devfile.commands ?? []) anchor(vscodeTask ?? vscodeLaunch, 'uri');
}
