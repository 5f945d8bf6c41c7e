/** Paths in an image are absolute. Those in a build context are relative, and the context itself is `.`. */
import { posix } from 'node:path';
import picomatch from 'picomatch';

/** The rest of a path below a folder: `.` for the folder itself, and nothing for a path outside it. */
export function below(path: string, folder: string): string | undefined {
  if (path === folder) return '.';
  if (folder === '.') return path;
  const prefix = folder === '/' ? '/' : `${folder}/`;
  return path.startsWith(prefix) ? path.slice(prefix.length) : undefined;
}

export const isIn = (path: string, folder: string): boolean => below(path, folder) !== undefined;

/** Where a path is once its folder has been copied to another place. */
export function moved(path: string, from: string, to: string): string | undefined {
  const rest = below(path, from);
  return rest === undefined ? undefined : posix.join(to, rest);
}

export const isPattern = (path: string): boolean => /[*?[]/.test(path);

/** With the wildcards of Go's `filepath.Match`, and `**`. */
export function patternMatcher(pattern: string): (path: string) => boolean {
  const matches = picomatch(pattern.replace(/[(){}|!+@]/g, '\\$&'), { dot: true });
  return (path) => matches(path);
}

/** What a build sees of its context. */
export class ContextFiles {
  private readonly files: Set<string>;
  private readonly folders: Set<string>;

  /** @param paths a folder ends in a slash */
  constructor(paths: readonly string[]) {
    this.files = new Set(paths.filter((path) => !path.endsWith('/')));
    this.folders = new Set(['.', ...paths.filter((path) => path.endsWith('/')).map((path) => path.slice(0, -1))]);
  }

  isFolder(path: string): boolean {
    return this.folders.has(path);
  }

  has(path: string): boolean {
    return this.files.has(path) || this.folders.has(path);
  }

  /** The file itself, or those below a folder. */
  filesIn(path: string): string[] {
    if (!this.isFolder(path)) return this.has(path) ? [path] : [];
    return [...this.files].filter((file) => isIn(file, path));
  }

  matching(pattern: string): string[] {
    if (this.has(pattern)) return [pattern];
    if (!isPattern(pattern)) return [];
    return [...this.files, ...this.folders].filter(patternMatcher(pattern)).filter((path) => path !== '.');
  }
}
