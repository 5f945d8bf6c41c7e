/** The paths in git's index. A sorted list answers for files and for folders, and takes less memory than two sets. */
export class TrackedPaths {
  private readonly paths: string[];

  /** @param listing the output of `git ls-files -z` */
  constructor(listing = '') {
    this.paths = listing.split('\0').slice(0, -1).sort();
  }

  /** A submodule counts as one path. */
  has(path: string): boolean {
    return this.firstFrom(path) === path;
  }

  hasAnyBelow(folder: string): boolean {
    const prefix = folder && `${folder}/`;
    return this.firstFrom(prefix)?.startsWith(prefix) ?? false;
  }

  /** The paths that only one of the two has. */
  difference(other: TrackedPaths): string[] {
    const found: string[] = [];
    for (let mine = 0, theirs = 0; mine < this.paths.length || theirs < other.paths.length;) {
      const a = this.paths[mine];
      const b = other.paths[theirs];
      if (a === b) {
        mine++;
        theirs++;
      } else if (a !== undefined && (b === undefined || a < b)) {
        found.push(a);
        mine++;
      } else {
        found.push(b ?? '');
        theirs++;
      }
    }
    return found;
  }

  private firstFrom(path: string): string | undefined {
    let [low, high] = [0, this.paths.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.paths[middle] ?? '') < path) low = middle + 1;
      else high = middle;
    }
    return this.paths[low];
  }
}
