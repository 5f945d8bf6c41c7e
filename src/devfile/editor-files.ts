/** Files for editors, which a devfile can carry as top-level attributes named after them. */
import { childOf, isList, isRecord } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { parseJsonc } from '../base/jsonc.js';

export const CHE_EDITOR_FILE = '.che/che-editor.yaml';
export const CHE_PLUGINS_FILE = '.che/che-theia-plugins.yaml';
export const EXTENSIONS_FILE = '.vscode/extensions.json';

export interface VscodeFile {
  path: string;
  version: string;
  /** Maps each list in the file, the main one first, to the key that identifies its entries. */
  lists: Record<string, string>;
}

export const TASKS_FILE: VscodeFile = {
  path: '.vscode/tasks.json',
  version: '2.0.0',
  lists: { tasks: 'label', inputs: 'id' },
};

export const LAUNCH_FILE: VscodeFile = {
  path: '.vscode/launch.json',
  version: '0.2.0',
  lists: { configurations: 'name', compounds: 'name', inputs: 'id' },
};

/** Entries, keyed by the name of their list. */
export type VscodeEntries = Record<string, unknown[]>;

/** Adds the entries of `text`, which is a whole file or a single entry. */
export function addVscodeEntries(entries: VscodeEntries, file: VscodeFile, text: string, name: string): void {
  const content = parseJsonc(text, name);
  if (!isRecord(content)) {
    throw new UserError(`${name} is not a JSON object.`, { hint: `Use the format of ${file.path}.` });
  }
  const lists = Object.keys(file.lists);
  const isWholeFile = 'version' in content || lists.some((list) => list in content);
  for (const list of lists) {
    const added = isWholeFile ? childOf(content, list) : list === lists[0] && [content];
    if (isList(added)) entries[list] = [...(entries[list] ?? []), ...added];
  }
}
