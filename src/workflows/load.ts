import { existsSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { UserError } from '../base/errors.js';
import { checkDnsLabel, toDnsLabel } from '../base/names.js';
import type { Component } from '../component/component.js';
import { addToGitignore, findDevfile } from '../component/folder.js';
import { readPreferences } from '../component/preferences.js';
import { readSettings, settingsPath, updateSettings } from '../component/settings.js';
import { readVariables } from '../component/variables.js';
import { loadDevfile } from '../devfile/load.js';
import { type Context, warn } from './context.js';
import { devfileFetcher } from './fetcher.js';

export { findComponentFolders } from '../component/folder.js';

/** The flags that say which component is meant. */
export interface ComponentQuery {
  /** Its folder. */
  context?: string;
  project?: string;
  app?: string;
  /** The name to use when the folder has no settings of its own. */
  name?: string;
  devfile?: string;
  var?: string[];
  varFile?: string;
}

export const DEFAULT_APP = 'app';
export const DEFAULT_DEBUG_PORT = 5858;

/** `--context`, else the folder whose `.odo/env/env.yaml` ENVINFO names, else the current one. */
export function componentFolder(query: Pick<ComponentQuery, 'context'>): string {
  if (query.context) return resolve(query.context);
  const owner = resolve(dirname(process.env.ENVINFO ?? ''), '..', '..');
  return settingsPath('.') === join(owner, '.odo', 'env', 'env.yaml') ? owner : process.cwd();
}

function namedDevfile(path: string): string {
  const found = existsSync(path) && (statSync(path).isDirectory() ? findDevfile(path) : path);
  if (found) return resolve(found);
  throw new UserError(`There is no devfile at ${path}.`, { hint: 'Check the value of --devfile.' });
}

/** The component of a folder, or nothing if it holds none. Emits the devfile's warnings. */
export async function findComponent(context: Context, query: ComponentQuery): Promise<Component | undefined> {
  const folder = componentFolder(query);
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new UserError(`There is no folder ${folder}.`, { hint: 'Check the value of --context.' });
  }
  const devfilePath = query.devfile ? namedDevfile(query.devfile) : findDevfile(folder);
  if (!devfilePath) return undefined;

  const settings = readSettings(folder) ?? {};
  const loaded = await loadDevfile(devfilePath, { fetcher: devfileFetcher(context), variables: readVariables(query) });
  for (const { message, hint, position } of loaded.warnings) warn(context, message, { hint, position });
  const derivedName = toDnsLabel(loaded.devfile.metadata?.name?.trim() || basename(folder));
  return {
    ...loaded,
    name: settings.Name ?? (query.name ? checkDnsLabel(query.name, 'component name') : derivedName),
    app: query.app ? checkDnsLabel(query.app, 'application name') : (settings.AppName ?? DEFAULT_APP),
    project: query.project ? checkDnsLabel(query.project, 'project name') : settings.Project,
    folder,
    devfilePath,
    debugPort: settings.DebugPort ?? DEFAULT_DEBUG_PORT,
    settings,
    preferences: readPreferences(),
    sourceFiles: [...loaded.sourceFiles, settingsPath(folder), ...(query.varFile ? [resolve(query.varFile)] : [])],
  };
}

export async function loadComponent(context: Context, query: ComponentQuery): Promise<Component> {
  const component = await findComponent(context, query);
  if (component) return component;
  throw new UserError(`${componentFolder(query)} holds no component: it has no devfile.yaml.`, {
    hint: 'Make one with `odo create`, or name another folder with --context.',
  });
}

/** Everything in `.odo` is of one machine, but an S2I component's `config.yaml`. */
export function ignoreLocalState(folder: string): void {
  addToGitignore(folder, ['.odo']);
}

/** Before a push: writes the settings and `.gitignore` lines that are missing, and fetches absent `projects`. */
export async function prepareFolder(context: Context, component: Component): Promise<void> {
  const { folder, settings } = component;
  if (!settings.Name) {
    updateSettings(folder, {
      Name: component.name,
      Project: component.project,
      AppName: component.app,
      UserCreatedDevfile: true,
    });
  }
  ignoreLocalState(folder);
}
