import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, relative } from 'node:path';
import { UserError, type Problem } from '../base/errors.js';
import { STATE_FOLDER } from '../base/state-paths.js';
import type { GitLocation } from './git/location.js';
import { Repository } from './git/repository.js';
import { toPosixPath } from './host.js';
import { IgnoreRules, type IgnoreOptions } from './ignore-rules.js';
import { MountPoints } from './mount-points.js';
import { escapeName } from '../base/escape.js';
import type { PathMap } from './path-map.js';
import { childPath, levelsUp, nameOf } from './paths.js';

type Warning = Omit<Problem, 'severity'>;

/** Rules from elsewhere that leave out more files. */
export interface Exclusion {
  ruleFiles: string[];
  load: () => (path: string, isFolder: boolean) => boolean;
}

/** Which of a project's files are synced, and to where. */
export class Selection {
  mountPoints = new MountPoints();
  /** Where a scan has found odo's own output. */
  readonly ownOutput = new Set<string>();
  private rules: IgnoreRules;
  private isExcluded?: ReturnType<Exclusion['load']>;
  private readonly repositories = new Map<string, Repository>();
  private readonly ruleFiles = new Set<string>();
  private onRuleFile?: (file: string) => void;
  private readonly warned = new Set<string>();
  private readonly warnings: Warning[] = [];

  constructor(
    readonly root: string,
    private readonly options: IgnoreOptions & { exclusion?: Exclusion } = {},
    readonly pathMap?: PathMap,
  ) {
    this.rules = this.newRules();
    for (const file of this.exclusionFiles) this.dependsOn(file);
    if (pathMap?.outermost) this.checkWithinRepository(pathMap.outermost);
  }

  get exclusionFiles(): string[] {
    return this.options.exclusion?.ruleFiles ?? [];
  }

  /** Reads the ignore files again when they are next needed. This starts no program. */
  reloadRules(): void {
    this.isExcluded = undefined;
    this.rules = this.newRules();
  }

  /** Catches up with git's index and configuration. Returns whether other files may be synced as a result. */
  refreshFromGit(): boolean {
    let differs = false;
    const retracked: string[] = [];
    for (const [key, repository] of this.repositories) {
      const { top, gitFolder } = repository.location;
      const changes = existsSync(join(gitFolder, 'HEAD')) ? repository.refresh() : 'gone';
      if (changes === 'gone') this.repositories.delete(key);
      if (typeof changes === 'string') differs = true;
      else for (const path of changes) retracked.push(toPosixPath(relative(this.root, join(top, path))));
    }
    this.reloadRules();
    return differs || retracked.some((path) => this.rules.dependsOnTracking(path));
  }

  /** Whether a `.git` has appeared in this folder, or has gone, since the rules were read. */
  repositoryDiffersAt(folder: string): boolean {
    return this.rules.repositoryDiffersAt(folder);
  }

  /** Names each file that the selection depends on and that lies outside the synced folders, now and later. */
  followRuleFiles(listener: (file: string) => void): void {
    this.onRuleFile = listener;
    for (const file of this.ruleFiles) listener(file);
    for (const repository of this.repositories.values()) repository.loadTracked();
  }

  includes(path: string, isFolder: boolean): boolean {
    return this.selects(path, isFolder) && (isFolder || !this.mountPoints.pins(this.remoteOf(path, false)));
  }

  /** Whether the project has this path for the container, even if a volume is mounted in its place there. */
  selects(path: string, isFolder: boolean): boolean {
    if ((this.isExcluded ??= this.options.exclusion?.load())?.(path, isFolder)) return false;
    if (!this.pathMap) return this.rules.verdictOn(path, isFolder) === 'synced';
    if (this.pathMap.leadsTo(path)) {
      const isStray = !isFolder && this.pathMap.match(path)?.isGlob && this.rules.verdictOn(path, false) === 'scratch';
      return nameOf(path) !== STATE_FOLDER && !isStray;
    }
    const named = this.pathMap.match(path)?.local;
    if (named === undefined) return false;
    const verdict = this.rules.verdictOn(path, isFolder);
    if (verdict === 'synced' || verdict === 'scratch' || named === '') return verdict === 'synced';
    // Build output is usually ignored, and naming its folder asks for everything in it.
    return this.rules.excludesIfUntracked(named) && !path.split('/').includes(STATE_FOLDER);
  }

  /** The place below the container's source folder. Empty for a folder that only leads to what is synced. */
  remoteOf(path: string, isFolder: boolean): string {
    if (!this.pathMap) return path;
    const match = this.pathMap.match(path);
    if (!match) return '';
    const remote = childPath(match.remote, path.slice(match.local.length).replace(/^\//, ''));
    return remote || isFolder ? remote : nameOf(path);
  }

  /** Queues a warning, unless the same one was given before. */
  warnOnce(message: string, hint?: string): void {
    if (!this.warned.has(message)) this.warnings.push({ message, hint });
    this.warned.add(message);
  }

  takeWarnings(): Warning[] {
    return this.warnings.splice(0);
  }

  private newRules(): IgnoreRules {
    return new IgnoreRules(this.root, this.options, {
      repository: (location) => this.repository(location),
      dependsOn: (file) => this.dependsOn(file),
    });
  }

  private dependsOn(file: string): void {
    if (!this.ruleFiles.has(file)) this.onRuleFile?.(file);
    this.ruleFiles.add(file);
  }

  private repository(location: GitLocation): Repository {
    const key = `${location.top}\0${location.gitFolder}`;
    let repository = this.repositories.get(key);
    if (repository) return repository;
    const outermost = join(this.root, '../'.repeat(levelsUp(this.pathMap?.outermost ?? '')));
    const scope = toPosixPath(relative(location.top, outermost));
    repository = new Repository(location, levelsUp(scope) > 0 ? '' : scope, {
      dependsOn: (file) => this.dependsOn(file),
      warn: (message, hint) => this.warnOnce(message, hint),
    });
    this.repositories.set(key, repository);
    // A watch asks git now, so that no save has to wait for it.
    if (this.onRuleFile) repository.loadTracked();
    return repository;
  }

  private checkWithinRepository(path: string): void {
    const top = this.rules.enclosingRepository()?.location.top;
    const named = `The path "${escapeName(path)}" of a dev.odo.push.path attribute`;
    const hint =
      "A path may leave the component's folder only within its git repository. Move or copy the files there.";
    // A home folder that is in git holds keys and tokens, and every download would be part of that repository.
    if (!top || top === homedir()) {
      throw new UserError(`${named} leaves the component's folder, which is not in a project's git repository.`, {
        hint,
      });
    }
    if (levelsUp(path) > levelsUp(toPosixPath(relative(this.root, top)))) {
      throw new UserError(`${named} leaves the git repository ${escapeName(top)}.`, { hint });
    }
  }
}
