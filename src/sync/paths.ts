/**
 * Paths in `sync/` are relative to the project and use `/`. The project's own folder is the empty path. When a push
 * path names something outside the project, `..` is treated as one more folder in it.
 */

/** The number of `..` that a path starts with. */
export function levelsUp(path: string): number {
  return Math.ceil((/^(\.\.(\/|$))*/.exec(path)?.[0].length ?? 0) / '../'.length);
}

/** Whether this is a folder above the project: `..`, `../..` and so on. */
export function isAbove(path: string): boolean {
  return path === '..' || path.endsWith('/..');
}

export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function childPath(folder: string, name: string): string {
  return folder && name ? `${folder}/${name}` : folder || name;
}

/** The folders above a path, outermost first, without the project's own. */
export function ancestorsOf(path: string): string[] {
  const ancestors: string[] = [];
  for (let end = path.indexOf('/'); end !== -1; end = path.indexOf('/', end + 1)) ancestors.push(path.slice(0, end));
  return ancestors;
}

export function isWithin(path: string, folder: string): boolean {
  return folder === '' || path === folder || path.startsWith(`${folder}/`);
}

/** Whether a path from an untrusted file is normalised and stays inside the folder. */
export function isContainedPath(path: string): boolean {
  return !/(^|\/)\.{0,2}(\/|$)|\0/.test(path);
}
