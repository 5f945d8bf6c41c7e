import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { shellQuote } from '../base/shell.js';
import { DEVFILE_NAMES } from '../component/folder.js';
import { relativeFolder } from './folder.js';

/** A hint is not worth a search of a whole home folder. */
const MAX_FOLDERS = 500;
const MAX_NAMED = 5;

/** The components in the nearest folders below one. */
export function componentsNearBelow(root: string): string[] {
  const found: string[] = [];
  const folders = [root];
  for (const folder of folders) {
    try {
      const entries = readdirSync(folder, { withFileTypes: true });
      if (folder !== root && entries.some(({ name }) => DEVFILE_NAMES.includes(name))) found.push(folder);
      else {
        const inner = entries.filter((entry) => entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name));
        folders.push(...inner.slice(0, MAX_FOLDERS - folders.length).map(({ name }) => join(folder, name)));
      }
    } catch {
      // A folder that cannot be read holds nothing to suggest.
    }
  }
  return found.sort();
}

/** What to do in a folder that holds no component. */
export function noComponentHint(folder: string): string {
  const below = componentsNearBelow(folder).map(relativeFolder);
  const [first] = below;
  if (!first) return 'Make one with `odo create`, or name another folder with --context.';
  const flag = `--context ${/^[\w./\\-]+$/.test(first) ? first : shellQuote(first)}`;
  if (below.length === 1) return `There is one in ${first}: go there, or add \`${flag}\`.`;
  const named = below.slice(0, MAX_NAMED).join(', ') + (below.length > MAX_NAMED ? ' and more' : '');
  return `There are components in ${named}.\n\`odo push --all\` takes them all, as do watch, dev, status and logs; \`odo app delete\` deletes them.\nOr name one, as in \`${flag}\`.`;
}
