import { UserError } from '../base/errors.js';
import { escapeName } from '../base/escape.js';
import { SYSTEM } from '../base/system.js';
import type { EntryKind } from './file-index.js';

/** Windows refuses these, or reads them as another file, a file's hidden stream or a device. */
const NOT_ON_WINDOWS = /[<>:"|?*\p{Cc}]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/iu;
const HINT = 'Rename it in the container, or pull only the other paths.';

/** Fails if this machine cannot hold each of a container's paths as a file of its own. */
export function checkHostNames(items: readonly { path: string; kind: EntryKind }[], system = SYSTEM): void {
  if (!system.ignoresCase) return;
  const seen = new Map<string, (typeof items)[number]>();
  for (const item of items) {
    const { path, kind } = item;
    if (system.isWindows && path.split('/').some((name) => NOT_ON_WINDOWS.test(name))) {
      throw new UserError(`Windows does not allow the name ${escapeName(path)}.`, { hint: HINT });
    }
    const key = (system.decomposesNames ? path.normalize() : path).toLowerCase();
    const twin = seen.get(key);
    if (twin && (kind !== 'folder' || twin.kind !== 'folder')) {
      const both = `${escapeName(twin.path)} and ${escapeName(path)}`;
      throw new UserError(`${both} would be the same file on this machine.`, { hint: HINT });
    }
    seen.set(key, item);
  }
}
