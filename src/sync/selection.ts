import { IgnoreRules, type IgnoreOptions } from './ignore-rules.js';
import type { PathMap } from './path-map.js';
import { childOf, nameOf } from './paths.js';
import { STATE_FOLDER } from '../base/state-paths.js';

/** Which of a project's files are synced, and to where. */
export class Selection {
  private rules: IgnoreRules;

  constructor(
    readonly root: string,
    private readonly options: IgnoreOptions = {},
    readonly pathMap?: PathMap,
  ) {
    this.rules = new IgnoreRules(root, options);
  }

  reloadRules(): void {
    this.rules = new IgnoreRules(this.root, this.options);
  }

  includes(path: string, isFolder: boolean): boolean {
    if (!this.pathMap) return !this.rules.ignores(path, isFolder);
    if (this.pathMap.leadsTo(path)) return nameOf(path) !== STATE_FOLDER;
    const named = this.pathMap.match(path)?.local;
    if (named === undefined) return false;
    // Build output is usually ignored, and naming it says to send it all the same.
    return !this.rules.ignores(path, isFolder) || (named !== '' && this.rules.ignores(named, true));
  }

  /** The place below the container's source folder. Empty for a folder that only leads to what is synced. */
  remoteOf(path: string, isFolder: boolean): string {
    if (!this.pathMap) return path;
    const match = this.pathMap.match(path);
    if (!match) return '';
    const remote = childOf(match.remote, path.slice(match.local.length).replace(/^\//, ''));
    return remote || isFolder ? remote : nameOf(path);
  }
}
