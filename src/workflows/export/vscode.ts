import { dirname, join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { childOf, isList, isRecord } from '../../base/data.js';
import { UserError } from '../../base/errors.js';
import { writeAtomically } from '../../base/files.js';
import { appendToJsonc, parseJsonc } from '../../base/jsonc.js';
import { decodeText, encodeText, readTextIfPresent } from '../../base/text.js';
import { addVscodeEntries, LAUNCH_FILE, TASKS_FILE } from '../../devfile/editor-files.js';
import type { VscodeEntries, VscodeFile } from '../../devfile/editor-files.js';
import { displayLocation, LocationReader, resolveLocation } from '../../devfile/location.js';
import type { Devfile, EditorCommand } from '../../devfile/model.js';
import { placeOf } from '../../devfile/places.js';
import { attachEntry } from '../../render/che/attach.js';
import { type Context, warn } from '../../base/context.js';
import { devfileLocation, type DevfileQuery, loadQueried } from '../../load/devfile-query.js';
import { devfileFetcher } from '../../load/fetcher.js';
import { DEFAULT_DEBUG_PORT } from '../../load/component.js';
import { inlinedFile, type ProjectFile, readWithin } from '../../load/che/project-files.js';
import { refuseLinkOut } from '../../base/links.js';

export interface ExportedFile {
  path: string;
  /** The names of the entries that were written, and of those that the file had already. */
  added: string[];
  kept: string[];
}

async function contentOf(context: Context, command: EditorCommand, devfilePath: string): Promise<ProjectFile> {
  if (command.uri !== undefined) {
    const location = resolveLocation(command.uri, devfilePath);
    const { text } = decodeText(await new LocationReader(devfileFetcher(context), devfilePath).read(location));
    return { text, name: displayLocation(location), location, relocate: (position) => position };
  }
  const place = placeOf(command, ['inlined']);
  return {
    text: command.inlined ?? '',
    name: 'An editor command',
    location: devfilePath,
    relocate: (position) => place?.source.yaml.locateInside(place.path, position.line, position.column) ?? position,
  };
}

async function entriesOf(
  context: Context,
  devfile: Devfile,
  file: VscodeFile,
  devfilePath: string,
): Promise<VscodeEntries> {
  const kind = file === TASKS_FILE ? 'vscodeTask' : 'vscodeLaunch';
  const commands = (devfile.commands ?? []).flatMap((command) => command[kind] ?? []);
  const sources = await Promise.all(commands.map((command) => contentOf(context, command, devfilePath)));
  const entries: VscodeEntries = {};
  for (const source of [inlinedFile(devfile, file.path, devfilePath), ...sources]) {
    if (source) readWithin(source, (text, name) => addVscodeEntries(entries, file, text, name));
  }
  return entries;
}

function listIn(text: string, list: string, path: string): unknown[] {
  const content = parseJsonc(text, path) ?? {};
  const entries = childOf(content, list) === undefined ? [] : childOf(content, list);
  if (isRecord(content) && isList(entries)) return entries;
  throw new UserError(`${path} is not an object with a list of \`${list}\`.`, { hint: 'Correct it, or move it away.' });
}

/** An entry whose name the file has is the user's, and stays as it is. */
function merge(folder: string, file: VscodeFile, entries: VscodeEntries): ExportedFile & { bytes: Buffer } {
  const path = join(folder, file.path);
  refuseLinkOut(folder, path);
  const existing = readTextIfPresent(path);
  let text = existing?.text ?? '';
  if (parseJsonc(text, path) === undefined)
    text += `${/[^\n]$/.test(text) ? '\n' : ''}{\n  "version": "${file.version}"\n}\n`;
  const [added, kept]: [string[], string[]] = [[], []];
  for (const [list, key] of Object.entries(file.lists)) {
    for (const entry of entries[list] ?? []) {
      const name = childOf(entry, key);
      const isSame = (other: unknown): boolean =>
        name === undefined ? isDeepStrictEqual(other, entry) : childOf(other, key) === name;
      const isPresent = listIn(text, list, path).some(isSame);
      (isPresent ? kept : added).push(typeof name === 'string' ? name : '(unnamed)');
      if (!isPresent) text = appendToJsonc(text, list, entry, existing?.encoding.charset === 'latin1');
    }
  }
  return { path, added, kept, bytes: existing ? encodeText(text, existing.encoding) : Buffer.from(text) };
}

export async function exportVscode(context: Context, query: Omit<DevfileQuery, 'devfile'>): Promise<ExportedFile[]> {
  const devfilePath = resolve(devfileLocation(query));
  const { devfile } = await loadQueried(context, query);
  const tasks = await entriesOf(context, devfile, TASKS_FILE, devfilePath);
  const launch = await entriesOf(context, devfile, LAUNCH_FILE, devfilePath);
  // The local end of `odo debug port-forward`, whatever the port in the container.
  const attach = attachEntry(devfile, DEFAULT_DEBUG_PORT);
  if (attach) launch.configurations = [...(launch.configurations ?? []), attach];
  else {
    const hint =
      'odo knows those of Node.js, Java, Python and Go, and goes by `metadata.language` and the debug command.';
    warn(context, 'There is no attach entry, because the debugger of this devfile is not known.', { hint });
  }

  const plans = (
    [
      [TASKS_FILE, tasks],
      [LAUNCH_FILE, launch],
    ] as const
  )
    .filter(([, entries]) => Object.values(entries).flat().length > 0)
    .map(([file, entries]) => merge(dirname(devfilePath), file, entries));
  return plans.map(({ bytes, ...exported }) => {
    if (exported.added.length > 0) writeAtomically(exported.path, bytes);
    return exported;
  });
}
