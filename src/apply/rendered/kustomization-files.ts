/** Finds the local files that kustomize would read, without running it. */
import { dirname, resolve } from 'node:path';
import { isList, isRecord } from '../../base/data.js';
import { isFile, readIfPresent } from '../../base/files.js';
import { MAX_TEXT_BYTES } from '../../base/limits.js';
import { isInFolder, realLocation } from '../../base/links.js';
import { decodeYaml, parseYamlDocuments } from '../../base/yaml.js';
import { kustomizationAt } from '../../devfile/manifest-folder.js';

export interface KustomizationFiles {
  files: string[];
  /** The folder of the kustomization, and those of its bases and components. */
  folders: string[];
}

/** Their entries are configurations, inline or in files, that name further files. */
const CONFIGURATION_FIELDS = /^(generators|transformers|validators)$/i;

function stringsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return isList(value) || isRecord(value) ? Object.values(value).flatMap(stringsIn) : [];
}

function parse(text: string, file: string): unknown[] {
  return parseYamlDocuments(text, file, { asKubectl: true, warn: () => undefined }).map(({ value }) => value);
}

export function readDocuments(file: string): unknown[] {
  return parse(decodeYaml(readIfPresent(file, MAX_TEXT_BYTES) ?? Buffer.alloc(0), file), file);
}

/**
 * Any text of a kustomization that is the path of a file or of another kustomization counts, so that no field is
 * missed. kustomize itself refuses a file outside the folder of the kustomization that names it, but takes a base from
 * anywhere: `admit` is called with each before it is read.
 */
export async function findKustomizationFiles(
  top: string,
  admit: (path: string) => Promise<void>,
): Promise<KustomizationFiles> {
  const files = new Set<string>();
  const folders = new Set<string>();

  const visit = async (kustomization: string): Promise<void> => {
    const folder = realLocation(dirname(kustomization));
    if (folders.has(folder)) return;
    await admit(folder);
    await admit(kustomization);
    folders.add(folder);
    files.add(kustomization);

    const isOwnFile = (path: string): boolean => isFile(path) && isInFolder(realLocation(path), folder);
    const documents = readDocuments(kustomization);
    const configurations = documents
      .filter(isRecord)
      .flatMap((document) => Object.entries(document).filter(([field]) => CONFIGURATION_FIELDS.test(field)))
      .flatMap(([, entries]) => stringsIn(entries))
      .flatMap((entry) => {
        if (entry.includes('\n')) return parse(entry, kustomization);
        return isOwnFile(resolve(folder, entry)) ? readDocuments(resolve(folder, entry)) : [];
      });
    // A generator writes a file as KEY=PATH.
    const texts = stringsIn([documents, configurations]).flatMap((text) => [text, text.replace(/^[^=]*=/, '')]);
    for (const path of new Set(texts.map((text) => resolve(folder, text)))) {
      if (isOwnFile(path)) {
        await admit(path);
        files.add(path);
      } else {
        const base = kustomizationAt(path);
        if (base) await visit(base);
      }
    }
  };
  await visit(top);
  return { files: [...files], folders: [...folders] };
}
