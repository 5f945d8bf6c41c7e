import { realpathSync } from 'node:fs';
import { shellQuote } from '../../base/shell.js';
import type { Component } from '../../component/component.js';
import type { DevfileCommand } from '../../devfile/model.js';
import { SourceFolder } from '../../remote/source-folder.js';
import { IndexStore } from '../../sync/index-store.js';
import { Selection } from '../../sync/selection.js';
import type { ConnectedComponent } from '../../load/connect.js';

export interface SourceOptions {
  ignore?: string[];
  syncGitDir?: boolean;
}

/** A folder of this machine and its counterpart in the container. */
export interface Source {
  selection: Selection;
  store: IndexStore;
  remote: SourceFolder;
}

const PUSH_PATH = 'dev.odo.push.path:';

function pushPaths(command: DevfileCommand | undefined): Record<string, string> {
  const paths = Object.entries(command?.attributes ?? {}).filter(([key]) => key.startsWith(PUSH_PATH));
  return Object.fromEntries(paths.map(([key, remote]) => [key.slice(PUSH_PATH.length), String(remote)]));
}

function ignorePatterns({ settings }: Component, { ignore }: SourceOptions): string[] | undefined {
  return ignore ?? (settings.Ignore === false ? [] : undefined);
}

/** @param runCommand the run or debug command in use, whose attributes may name the paths to sync */
export async function mainSource(
  { component, platform }: ConnectedComponent,
  runCommand: DevfileCommand | undefined,
  options: SourceOptions,
): Promise<Source> {
  const paths = pushPaths(runCommand);
  const mapped = Object.keys(paths).length > 0;
  const pathMap = mapped ? new (await import('../../sync/path-map.js')).PathMap(paths) : undefined;
  const rules = { patterns: ignorePatterns(component, options), syncGitFolder: options.syncGitDir };
  return {
    selection: new Selection(realpathSync(component.syncFolder ?? component.folder), rules, pathMap),
    store: new IndexStore(component.folder, platform.name, mapped ? JSON.stringify(paths) : ''),
    remote: new SourceFolder('"$PROJECT_SOURCE"'),
  };
}

/** The devfile's other projects, which were fetched beside the component's own. */
export function sideSources({ component, platform }: ConnectedComponent): Source[] {
  return (component.sideProjects ?? []).map(({ folder, clonePath }) => ({
    selection: new Selection(folder),
    store: new IndexStore(folder, platform.name, ''),
    remote: new SourceFolder(`"$PROJECTS_ROOT"/${shellQuote(clonePath)}`),
  }));
}
