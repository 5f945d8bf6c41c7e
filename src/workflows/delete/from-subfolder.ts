import { UserError } from '../../base/errors.js';
import { enclosingFolder, type FolderQuery, relativeFolder } from '../../load/folder.js';

/**
 * For a deletion that names nothing and will not ask. A clean-up script that runs twice in a nested component must not
 * go on to delete the component around it.
 */
export function refuseUnaskedFromSubfolder(query: FolderQuery): void {
  const folder = enclosingFolder(query);
  if (!folder) return;
  throw new UserError(`This folder holds no component. It is inside the one in ${folder}, which was not deleted.`, {
    hint: `To delete that without being asked, add \`--context ${relativeFolder(folder)}\`.`,
  });
}
