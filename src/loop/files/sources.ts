import { realpathSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { UserError } from '../../base/errors.js';
import { shellQuote } from '../../base/shell.js';
import { mirrorFolder } from '../../base/state-paths.js';
import type { Component } from '../../component/component.js';
import { pushPathsOf, SOURCES } from '../../devfile/local-inputs.js';
import { keptImage } from '../../devfile/image-files.js';
import type { DevfileCommand } from '../../devfile/model.js';
import { containersOf, mountsSources } from '../../devfile/query.js';
import { mountPathOf, sourcePaths } from '../../render/layout.js';
import { isContainedPath } from '../../sync/paths.js';
import { SourceFolder } from '../../remote/source-folder.js';
import type { EntryKind } from '../../sync/file-index.js';
import { IndexStore } from '../../sync/index-store.js';
import { Selection } from '../../sync/selection.js';
import type { ConnectedComponent } from '../../load/connect.js';
import type { Context } from '../../base/context.js';
import { FolderGuard } from '../folder-guard.js';

export interface SourceOptions {
  ignore?: string[];
  syncGitDir?: boolean;
}

/** A folder of this machine and its counterpart in the container. */
export interface Source {
  selection: Selection;
  store: IndexStore;
  remote: SourceFolder;
  /** Of the project's folder, which holds the index. */
  guard: FolderGuard;
  /** What a new container has from its image, and the project no longer. */
  outdatedFiles?: () => [remote: string, kind: EntryKind][];
  /** Called before the files of another sync are replaced. */
  onForeignFiles?: (context: Context) => Promise<void>;
}

function ignorePatterns({ settings }: Component, { ignore }: SourceOptions): string[] | undefined {
  return ignore ?? (settings.Ignore === false ? [] : undefined);
}

/**
 * The devfile's mounts below a project's folder. Those of every container count: deleting the folder in one container
 * would unmount the volume in another.
 */
function declaredMounts({ devfile }: Component, clonePath?: string): string[] {
  return containersOf(devfile).flatMap(({ container }) => {
    if (!mountsSources(container)) return [];
    const { projectsRoot, projectSource } = sourcePaths(devfile, container);
    const folder = clonePath === undefined ? projectSource : posix.join(projectsRoot, clonePath);
    return (container.volumeMounts ?? [])
      .map((mount) => posix.relative(folder, mountPathOf(mount)))
      .filter(isContainedPath);
  });
}

function syncRoot({ folder, syncFolder, locate }: Component): string {
  if (syncFolder && !statSync(syncFolder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new UserError(`There is no folder ${syncFolder} to sync.`, {
      position: locate(['attributes', SOURCES]),
      hint: "The path starts at the component's folder.",
    });
  }
  return realpathSync(syncFolder ?? folder);
}

function indexFolder(folder: string, mirror: string | undefined): string {
  return mirror ? mirrorFolder(folder, mirror) : folder;
}

/**
 * @param runCommand the run or debug command in use, whose attributes may name the paths to sync
 * @param mirror the container, if it has a copy of its own
 */
export async function mainSource(
  target: ConnectedComponent,
  runCommand: DevfileCommand | undefined,
  options: SourceOptions,
  mirror?: string,
): Promise<Source> {
  const { component, platform } = target;
  const paths = Object.fromEntries(pushPathsOf(runCommand));
  const mapped = Object.keys(paths).length > 0;
  const pathMap = mapped ? new (await import('../../sync/path-map.js')).PathMap(paths) : undefined;
  const rules = { patterns: ignorePatterns(component, options), syncGitFolder: options.syncGitDir };
  const kept = platform.can.runImages && keptImage(component.devfile) && (await import('../../build/kept-files.js'));
  const build = kept && kept.keptBuild(component);
  const exclusion = build ? kept.exclusionOf(build) : undefined;
  const selection = new Selection(syncRoot(component), { ...rules, exclusion }, pathMap);
  if (options.syncGitDir && !statSync(join(selection.root, '.git'), { throwIfNoEntry: false })?.isDirectory()) {
    selection.warnOnce(
      "--sync-git-dir sends no repository, because the component's folder has no .git folder.",
      'It needs the top folder of a clone. In a worktree or a submodule, .git is only a file.',
    );
  }
  return {
    selection,
    store: new IndexStore(indexFolder(component.folder, mirror), platform.name, mapped ? JSON.stringify(paths) : ''),
    remote: new SourceFolder('"$PROJECT_SOURCE"', declaredMounts(component)),
    guard: new FolderGuard(component.folder),
    outdatedFiles: build ? () => kept.outdatedImageFiles(target, selection) : undefined,
    async onForeignFiles(context) {
      const { readAndTakeOver } = await import('../../apply/take-over.js');
      await readAndTakeOver({ ...context, prompter: undefined }, { component, platform });
    },
  };
}

/** The devfile's other projects, which were fetched beside the component's own. */
export function sideSources({ component, platform }: ConnectedComponent, mirror?: string): Source[] {
  return (component.sideProjects ?? []).map(({ folder, clonePath }) => ({
    selection: new Selection(folder),
    store: new IndexStore(indexFolder(folder, mirror), platform.name, ''),
    remote: new SourceFolder(`"$PROJECTS_ROOT"/${shellQuote(clonePath)}`, declaredMounts(component, clonePath)),
    guard: new FolderGuard(component.folder),
  }));
}
