import { existsSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { UserError } from '../base/errors.js';
import { isFolder } from '../base/files.js';
import { checkDnsLabel, toDnsLabel } from '../base/names.js';
import type { Component, ComponentSettings } from '../component/component.js';
import { addToGitignore, findDevfile, isS2iFolder, wasGenerated } from '../component/folder.js';
import { readPort } from '../component/ports.js';
import { readPreferences } from '../component/preferences.js';
import { readSettings, settingsPath, updateSettings } from '../component/settings.js';
import { readVariables } from '../component/variables.js';
import { applicationOf } from '../devfile/application.js';
import { type LoadedDevfile, loadDevfile } from '../devfile/load.js';
import { dotenvPathsOf, ENV_FILES_ATTRIBUTE, mountedFilesOf, sourcesOf } from '../devfile/local-inputs.js';
import type { Devfile } from '../devfile/model.js';
import { containersOf, leafCommands, selectCommand } from '../devfile/query.js';
import { variablesUnusedBy } from '../devfile/unused-variables.js';
import { warnOfEach, type Context } from '../base/context.js';
import { devfileFetcher } from './fetcher.js';
import { STATE_FOLDER } from '../base/state-paths.js';
import type { ConnectedComponent } from './connect.js';
import { componentFolder, enclosingFolder } from './folder.js';

export { findComponentFolders } from '../component/folder.js';
export { componentFolder, givenFolder } from './folder.js';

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
  /** The command acts on several components, as with `--all`. */
  isOneOfSeveral?: boolean;
  /** `var` holds the values of the last push, which the user has not typed now. */
  isRepeated?: boolean;
}

export const DEFAULT_APP = 'app';
export const DEFAULT_DEBUG_PORT = 5858;

function namedDevfile(path: string): string {
  const found = existsSync(path) && (isFolder(path) ? findDevfile(path) : path);
  if (found) return resolve(found);
  throw new UserError(`There is no devfile at ${path}.`, { hint: 'Check the value of --devfile.' });
}

type Described = LoadedDevfile & Pick<Component, 'devfilePath'> & Partial<Component>;

async function readDescription(
  context: Context,
  query: ComponentQuery,
  folder: string,
  project?: string,
): Promise<Described | undefined> {
  const devfilePath = query.devfile ? namedDevfile(query.devfile) : findDevfile(folder);
  if (!devfilePath) return isS2iFolder(folder) ? (await import('./s2i/load.js')).loadS2i(context, folder) : undefined;
  const variables = readVariables(query, context);
  const fetcher = devfileFetcher(context, project);
  let read = await loadDevfile(devfilePath, { fetcher, variables });
  if (dotenvPathsOf(read.devfile) && read.devfile.variables) {
    const values = await (await import('./dotenv.js')).dotenvVariables(context, { ...read, folder });
    read = await loadDevfile(devfilePath, { fetcher, variables: { ...values, ...variables } });
  }
  const sources = sourcesOf(read.devfile);
  const loaded = { ...read, variables, devfilePath, ...(sources && { syncFolder: resolve(folder, sources) }) };
  if (!hasProjects(loaded.devfile)) return loaded;
  const { sideProjectsOf } = await import('./projects.js');
  return { ...loaded, sideProjects: sideProjectsOf(folder, loaded.devfile) };
}

function hasProjects({ projects, dependentProjects }: Devfile): boolean {
  return !!(projects?.length || dependentProjects?.length);
}

/** The `DEBUG_PORT` that the devfile gives the container of its debug command. */
function statedDebugPort(devfile: Devfile): number | undefined {
  const debug = selectCommand(devfile, 'debug');
  const names = debug ? leafCommands(devfile, debug).map(({ exec }) => exec?.component) : [];
  const variables = containersOf(devfile).flatMap(
    ({ name, container }) => (names.includes(name) && container.env) || [],
  );
  return readPort(variables.find(({ name }) => name === 'DEBUG_PORT')?.value ?? '')?.number;
}

function envFilesOf(devfile: Devfile): string[] {
  const listed = containersOf(devfile).flatMap(({ attributes }) => attributes?.[ENV_FILES_ATTRIBUTE]);
  return [...listed.filter((path) => typeof path === 'string'), ...(dotenvPathsOf(devfile) ?? [])];
}

/** The files that `dev.odo.files` names, and those in the folders that it names. */
async function mountedPaths(folder: string, devfile: Devfile): Promise<string[]> {
  const sources = containersOf(devfile).flatMap(mountedFilesOf);
  const roots = sources.flatMap(([, source]) => (typeof source === 'string' ? resolve(folder, source) : []));
  if (roots.length === 0) return [];
  const { listReadable } = await import('../component/mounted-files.js');
  return roots.flatMap((root) => listReadable(root)?.map(({ path }) => join(root, path)) ?? root);
}

/** For a folder whose settings have no name. The first push records it, so later edits rename nothing. */
async function derivedName(folder: string, devfile: Devfile, settings: ComponentSettings): Promise<string> {
  const stated = devfile.metadata?.name?.trim();
  if (stated) return toDnsLabel(stated);
  const wasPushed = !!(settings.RunMode ?? settings.Platform);
  const declared = wasPushed ? undefined : (await import('../catalog/declared-name.js')).declaredName(folder);
  return toDnsLabel(declared ?? basename(folder));
}

/** The component of a folder, or nothing if it holds none. Emits the devfile's warnings. */
export async function findComponent(context: Context, query: ComponentQuery): Promise<Component | undefined> {
  const folder = componentFolder(query);
  if (!isFolder(folder)) {
    throw new UserError(`There is no folder ${folder}.`, { hint: 'Check the value of --context.' });
  }
  const stored = readSettings(folder);
  const described = await readDescription(context, query, folder, query.project ?? stored?.Project);
  if (!described) return undefined;
  warnOfEach(context, described.warnings);
  if (!query.isOneOfSeveral && !query.isRepeated) {
    warnOfEach(context, variablesUnusedBy([described], described.variables));
  }

  const { devfile } = described;
  const settings = { ...stored, ...described.settings };
  const name =
    settings.Name ??
    (query.name ? checkDnsLabel(query.name, 'component name') : await derivedName(folder, devfile, settings));
  if (enclosingFolder(query)) context.emit({ type: 'note', text: `Using the component "${name}" in ${folder}` });
  return {
    ...described,
    name,
    app: query.app
      ? checkDnsLabel(query.app, 'application name')
      : (settings.AppName ?? applicationOf(devfile) ?? DEFAULT_APP),
    project: query.project ? checkDnsLabel(query.project, 'project name') : settings.Project,
    folder,
    debugPort: settings.DebugPort ?? statedDebugPort(devfile) ?? DEFAULT_DEBUG_PORT,
    settings,
    preferences: readPreferences(),
    sourceFiles: [
      ...described.sourceFiles,
      settingsPath(folder),
      ...envFilesOf(devfile).map((path) => resolve(folder, path)),
      ...(await mountedPaths(folder, devfile)),
      ...(query.varFile ? [resolve(query.varFile)] : []),
    ],
  };
}

export async function loadComponent(context: Context, query: ComponentQuery): Promise<Component> {
  const component = await findComponent(context, query);
  if (component) return component;
  const folder = componentFolder(query);
  const { noComponentHint } = await import('./components-below.js');
  throw new UserError(`${folder} holds no component: it has no devfile.yaml.`, { hint: noComponentHint(folder) });
}

/** Everything in `.odo` is local state, so git should ignore it. */
export function ignoreLocalState(folder: string): void {
  addToGitignore(folder, [STATE_FOLDER]);
}

/** Before a push: writes the settings and `.gitignore` lines that are missing, and fetches absent `projects`. */
export async function prepareFolder(context: Context, component: Component): Promise<void> {
  const { folder, settings, name, project, app } = component;
  if (component.s2i) return (await import('./s2i/load.js')).prepareS2i(context, component);
  if (hasProjects(component.devfile)) await (await import('./projects.js')).fetchProjects(context, component);
  if (!settings.Name) {
    const isUsers = settings.UserCreatedDevfile ?? (wasGenerated(folder, component.devfilePath) ? undefined : true);
    updateSettings(folder, { Name: name, Project: project, UserCreatedDevfile: isUsers, AppName: app });
  }
  ignoreLocalState(folder);
}

export async function openComponent(context: Context, query: ComponentQuery): Promise<ConnectedComponent> {
  const component = await loadComponent(context, query);
  // Loaded on use: commands that only read the folder must not load the Kubernetes client.
  const { openPlatform } = await import('./connect.js');
  return { component, platform: await openPlatform(context, { component, project: query.project }) };
}
