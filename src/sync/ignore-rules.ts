import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { STATE_FOLDER } from '../base/state-paths.js';
import { isEditorFile } from './editor-files.js';
import { GIT_FOLDER, repositoryAround, repositoryAt, type GitLocation } from './git/location.js';
import type { Repository } from './git/repository.js';
import { toPosixPath } from './host.js';
import { childPath, isAbove, levelsUp, nameOf, parentOf } from './paths.js';
import { parseGitRules, readGitRules, readRules, RuleList } from './rule-list.js';

export const IGNORE_FILES = ['.odoignore', '.gitignore'];

export interface IgnoreOptions {
  /** Rules that take the place of the ignore files. */
  patterns?: string[];
  syncGitFolder?: boolean;
}

/** `ignored` by a rule, and `scratch` for an editor's file, can be overruled. `never` is for `.odo` and `.git`. */
export type Verdict = 'synced' | 'ignored' | 'scratch' | 'never';

export interface RuleSources {
  repository(location: GitLocation): Repository;
  /** Called before a file is read that the watch of the synced folders does not cover. */
  dependsOn(file: string): void;
}

/** What decides about the entries of one folder. */
interface Folder {
  absolute: string;
  /** Relative to the folder that the rules are written for: the repository's top, or else the project. */
  path: string;
  rules: RuleList;
  repository?: Repository;
  /** A rule matches this folder, so the ignore files in and below it do not count. */
  ignored?: boolean;
}

/** The same verdict for everything below a folder. */
type Blanket = 'synced' | 'never';

/**
 * Decides which files belong to a project. In a repository these are the files that git tracks or would offer to add.
 * `--ignore`, or an `.odoignore` in the project's top folder, replaces git's rules. Files are read once, on first use.
 */
export class IgnoreRules {
  private readonly folders = new Map<string, Folder | Blanket>();
  private readonly replacesGit: boolean;

  constructor(
    private readonly root: string,
    private readonly options: IgnoreOptions,
    private readonly sources: RuleSources,
  ) {
    this.replacesGit = options.patterns !== undefined || existsSync(join(root, '.odoignore'));
  }

  verdictOn(path: string, isFolder: boolean): Verdict {
    if (isAbove(path)) return 'synced';
    const name = nameOf(path);
    const folder = this.folder(parentOf(path));
    if (typeof folder === 'string') return folder;
    const verdict = this.blanketFor(name) ?? this.verdictIfUntracked(folder, name, isFolder);
    if (verdict === 'synced' || verdict === 'never') return verdict;
    if (!folder.repository)
      return verdict === 'scratch' && this.isTrackedDespiteOwnRules(folder, name) ? 'synced' : verdict;
    const inRepository = childPath(folder.path, name);
    const { repository } = folder;
    return repository.tracks(inRepository) || (isFolder && repository.tracksAnyBelow(inRepository))
      ? 'synced'
      : verdict;
  }

  /** Whether it makes a difference for this path that git tracks it. */
  dependsOnTracking(path: string): boolean {
    const folder = this.folder(parentOf(path));
    if (typeof folder === 'string') return false;
    return [false, true].some((isFolder) => this.verdictIfUntracked(folder, nameOf(path), isFolder) !== 'synced');
  }

  /** Whether this folder would be left out if git tracked nothing in it. */
  excludesIfUntracked(path: string): boolean {
    if (isAbove(path)) return false;
    const parent = this.folder(parentOf(path));
    if (typeof parent === 'string') return parent === 'never';
    return (this.blanketFor(nameOf(path)) ?? this.verdictIfUntracked(parent, nameOf(path), true)) !== 'synced';
  }

  /** Whether a `.git` has appeared in this folder, or has gone, since the rules were read. */
  repositoryDiffersAt(path: string): boolean {
    const folder = this.folders.get(path);
    if (typeof folder !== 'object') return true;
    return (folder.repository !== undefined && folder.path === '') !== existsSync(join(folder.absolute, GIT_FOLDER));
  }

  /**
   * The repository that the project is part of. A project that the repository ignores as a whole, like one below a
   * home folder whose dotfiles are in git, is not part of it.
   */
  enclosingRepository(): Repository | undefined {
    const location = repositoryAround(this.root);
    if (!location || location.top === this.root) return location && this.sources.repository(location);
    const path = toPosixPath(relative(location.top, this.root));
    if (path.split('/').includes(STATE_FOLDER)) return undefined;
    const repository = this.sources.repository(location);
    const { rules } = this.fromTop(repository, dirname(this.root));
    const isIgnored =
      rules.matches(path, true) ||
      readdirSync(this.root, { withFileTypes: true }).every(
        (entry) => entry.name === STATE_FOLDER || rules.matches(childPath(path, entry.name), entry.isDirectory()),
      );
    return isIgnored && !repository.tracksAnyBelow(path) ? undefined : repository;
  }

  private blanketFor(name: string): Blanket | undefined {
    if (name === STATE_FOLDER || name.endsWith('.odo-tmp')) return 'never';
    if (name === GIT_FOLDER) return this.options.syncGitFolder ? 'synced' : 'never';
    return undefined;
  }

  private verdictIfUntracked(folder: Folder, name: string, isFolder: boolean): Verdict {
    if (!isFolder && isEditorFile(folder.absolute, name)) return 'scratch';
    return folder.ignored || folder.rules.matches(childPath(folder.path, name), isFolder) ? 'ignored' : 'synced';
  }

  /** With `.odoignore`, git is asked only whether a file that looks like an editor's is in fact the project's. */
  private isTrackedDespiteOwnRules(folder: Folder, name: string): boolean {
    if (!this.replacesGit || folder.rules.matches(childPath(folder.path, name), false)) return false;
    const location = repositoryAround(folder.absolute);
    if (!location) return false;
    return this.sources.repository(location).tracks(toPosixPath(relative(location.top, join(folder.absolute, name))));
  }

  private folder(path: string): Folder | Blanket {
    let folder = this.folders.get(path);
    if (folder) return folder;
    if (path === '' || isAbove(path)) folder = this.projectOrAbove(path);
    else {
      const parent = this.folder(parentOf(path));
      if (typeof parent === 'string') return parent;
      folder = this.blanketFor(nameOf(path)) ?? this.descend(parent, nameOf(path), levelsUp(path) > 0);
      // A recursive watcher names every folder below an ignored one, and these are not worth keeping.
      if (parent.ignored && typeof folder === 'object' && folder.ignored) return folder;
    }
    this.folders.set(path, folder);
    return folder;
  }

  private projectOrAbove(path: string): Folder | Blanket {
    const absolute = join(this.root, path);
    const repository = this.replacesGit && path === '' ? undefined : this.enclosingRepository();
    if (path !== '') return repository ? this.fromTop(repository, absolute) : 'never';
    this.awaitRepositoryAt(absolute);
    if (repository) return this.fromTop(repository, absolute);
    return { absolute, path, rules: new RuleList().extended(this.options.patterns ?? this.ownRulesIn(absolute)) };
  }

  /** Collects the rules from the repository's top down to the project, or to a folder above it. */
  private fromTop(repository: Repository, absolute: string): Folder {
    if (absolute !== this.root) this.sources.dependsOn(join(absolute, '.gitignore'));
    if (absolute === repository.location.top || absolute === dirname(absolute)) return this.topOf(repository);
    return this.enter(this.fromTop(repository, dirname(absolute)), nameOf(toPosixPath(absolute)));
  }

  private topOf(repository: Repository): Folder {
    const absolute = repository.location.top;
    const rules = [...repository.excludes.flatMap(parseGitRules), ...readGitRules(join(absolute, '.gitignore'))];
    return { absolute, path: '', rules: new RuleList(repository.ignoresCase).extended(rules), repository };
  }

  /** A submodule or a nested repository has its own rules, and those above it do not reach into it. */
  private descend(parent: Folder, name: string, isOutside: boolean): Folder {
    const folder = this.enter(parent, name);
    const { absolute, path, repository, ignored } = folder;
    if ((this.replacesGit && !isOutside) || (ignored && !repository?.tracks(path))) return folder;
    if (!existsSync(`${absolute}/${GIT_FOLDER}`)) return folder;
    this.awaitRepositoryAt(absolute);
    const nested = repositoryAt(absolute);
    // Git does not count a folder as another repository while it tracks files in it.
    return nested && !repository?.tracksAnyBelow(path) ? this.topOf(this.sources.repository(nested)) : folder;
  }

  private enter(parent: Folder, name: string): Folder {
    const { repository, rules } = parent;
    const [absolute, path] = [join(parent.absolute, name), childPath(parent.path, name)];
    if (parent.ignored || rules.matches(path, true)) return { absolute, path, rules, repository, ignored: true };
    const own = repository ? readGitRules(`${absolute}/.gitignore`) : this.ownRulesIn(absolute);
    return { absolute, path, rules: rules.extended(own, path), repository };
  }

  private ownRulesIn(folder: string): string[] {
    return this.options.patterns ? [] : readRules(join(folder, this.replacesGit ? '.odoignore' : '.gitignore'));
  }

  /** `git init` and `git clone` create `.git` a moment before it is a repository. */
  private awaitRepositoryAt(folder: string): void {
    const marker = join(folder, GIT_FOLDER);
    if (existsSync(marker) && !repositoryAt(folder)) this.sources.dependsOn(join(marker, 'HEAD'));
  }
}
