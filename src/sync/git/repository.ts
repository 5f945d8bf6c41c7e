import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf, UserError } from '../../base/errors.js';
import { shellQuote } from '../../base/shell.js';
import { escapeName } from '../../base/escape.js';
import { askGit } from './ask.js';
import { readGitFile, type GitLocation } from './location.js';
import { readGitSettings, usualConfigFiles, type GitSettings } from './settings.js';
import { TrackedPaths } from './tracked-paths.js';

export interface RepositoryListener {
  /** Called before a file is read whose change calls for `refresh`. */
  dependsOn(file: string): void;
  warn(message: string, hint: string): void;
}

/** Changes whenever one of the files does. Git replaces its files by renaming, so the inode differs too. */
function versionOf(files: string[]): string {
  const stats = files.map((file) => (existsSync(file) ? statSync(file, { throwIfNoEntry: false }) : undefined));
  return stats.map((each) => each && `${each.ino} ${each.ctimeMs} ${each.size}`).join();
}

/** What git knows about a working tree. Git runs again only after its index or its configuration has changed. */
export class Repository {
  /** The content of `core.excludesFile` and of `info/exclude`, in rising precedence. */
  excludes: Buffer[];
  private settings: GitSettings;
  private tracked?: TrackedPaths;
  private configVersion = '';
  private indexVersion = '';

  /** @param scope the folder, relative to the top, outside which tracked files do not matter */
  constructor(
    readonly location: GitLocation,
    private readonly scope: string,
    private readonly listener: RepositoryListener,
  ) {
    this.settings = this.readSettings();
    this.excludes = this.readExcludes();
  }

  get ignoresCase(): boolean {
    return this.settings.ignoreCase;
  }

  /** Whether git tracks this file or submodule. Paths are relative to the top. */
  tracks(path: string): boolean {
    return this.loadTracked().has(this.fold(path));
  }

  tracksAnyBelow(folder: string): boolean {
    return this.loadTracked().hasAnyBelow(this.fold(folder));
  }

  loadTracked(): TrackedPaths {
    return (this.tracked ??= this.readTracked() ?? new TrackedPaths());
  }

  /** Returns the paths that git has begun or ceased to track, or `all` if the rules have changed. */
  refresh(): string[] | 'all' {
    const rules = (): string => JSON.stringify([this.settings, this.excludes.map(String)]);
    const before = { rules: rules(), tracked: this.tracked };
    if (versionOf(this.configFiles(this.settings.origins)) !== this.configVersion) {
      this.settings = this.readSettings();
      this.indexVersion = '?';
    }
    this.excludes = this.readExcludes();
    // If git fails now, the last list is kept, so that tracked files are not deleted from the container.
    if (this.tracked && versionOf([this.indexFile]) !== this.indexVersion)
      this.tracked = this.readTracked() ?? this.tracked;
    if (rules() !== before.rules) return 'all';
    return before.tracked && this.tracked !== before.tracked ? this.loadTracked().difference(before.tracked) : [];
  }

  private get indexFile(): string {
    return join(this.location.gitFolder, 'index');
  }

  private configFiles(origins: string[]): string[] {
    return [...new Set([...usualConfigFiles(this.location), ...origins])];
  }

  private fold(text: string): string {
    const composed = this.settings.precomposeUnicode ? text.normalize() : text;
    return this.settings.ignoreCase ? composed.toLowerCase() : composed;
  }

  private readSettings(): GitSettings {
    const usual = this.configFiles([]);
    for (const file of usual) this.listener.dependsOn(file);
    const usualVersion = versionOf(usual);
    const settings = readGitSettings(this.location.top, (args) => this.git(args));
    const others = this.configFiles(settings.origins).slice(usual.length);
    for (const file of others) this.listener.dependsOn(file);
    this.configVersion = [usualVersion, ...others.map((file) => versionOf([file]))].join();
    return settings;
  }

  private readExcludes(): Buffer[] {
    const files = [this.settings.excludesFile, join(this.location.commonFolder, 'info', 'exclude')];
    for (const file of files) this.listener.dependsOn(file);
    return files.flatMap((file) => readGitFile(file) ?? []);
  }

  private readTracked(): TrackedPaths | undefined {
    this.listener.dependsOn(this.indexFile);
    this.indexVersion = versionOf([this.indexFile]);
    const pathspec = this.scope ? [`:(literal${this.ignoresCase ? ',icase' : ''})${this.scope}`] : [];
    const listing = this.git(['ls-files', '-z', '--cached', '--', ...pathspec]);
    return listing === undefined ? undefined : new TrackedPaths(this.fold(listing));
  }

  private git(args: string[]): string | undefined {
    let reason: string;
    try {
      const { code, stdout, stderr } = askGit(this.location.top, args);
      // `git config` ends with 1 when it finds no key.
      if (code === 0 || (code === 1 && args[0] === 'config')) return stdout;
      reason = `Git says: ${escapeName(stderr.split('\n')[0] ?? '')}`;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      reason = messageOf(error);
    }
    const top = escapeName(this.location.top);
    const hint = /dubious ownership|unsafe repository/.test(reason)
      ? `If you trust the repository, run: git config --global --add safe.directory ${shellQuote(top)}`
      : 'Make `git status` work there, or list what to leave out in .odoignore.';
    this.listener.warn(
      `Files that git tracks in ${top} are not synced if an ignore rule matches them. ${reason}`,
      hint,
    );
    return undefined;
  }
}
