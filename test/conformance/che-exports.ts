import { readdirSync, readFileSync } from 'node:fs';
import { parse, stringify } from 'yaml';
import { exportDevWorkspace } from '../../src/workflows/export/devworkspace.js';
import { serveFiles } from '../e2e/devfile/file-server.js';
import { corpusPath } from './corpus.js';

const read = (path) => readFileSync(corpusPath('che', path), 'utf8');

/** Che's real editors, by id. */
export const editors = ['7.34.0', '7.80.0']
  .flatMap((version) => parse(read(`che-editors-${version}.yaml`)).editors)
  .map((editor, index) => ({ id: `${editor.metadata.name}-${index}`, editor }));

/** Che's real `meta.yaml` files, by id. */
export const metaIds = readdirSync(corpusPath('che/plugins'), { recursive: true })
  .filter((path) => path.endsWith('meta.yaml'))
  .map((path) => path.replace('/meta.yaml', ''));

export function serveRegistry() {
  const files = [
    ...editors.map(({ id, editor }) => [`/plugins/${id}/devfile.yaml`, stringify(editor)]),
    ...metaIds.map((id) => [`/plugins/${id}/meta.yaml`, read(`plugins/${id}/meta.yaml`)]),
  ];
  return serveFiles(Object.fromEntries(files));
}

/** The export as it would be printed. In this process, since there are hundreds. */
export async function exportOf(query) {
  const context = { signal: new AbortController().signal, emit: () => {}, defer: () => {} };
  return JSON.parse(JSON.stringify(await exportDevWorkspace(context, query)));
}
