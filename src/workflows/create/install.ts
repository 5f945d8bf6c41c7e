import { existsSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../../base/errors.js';
import { readIfPresent, writeAtomically } from '../../base/files.js';
import { decodeText } from '../../base/text.js';
import { editYamlFile } from '../../base/yaml-edit.js';
import { type Files, filterFiles, checkDestination, writeFiles } from '../../catalog/files.js';
import { ignoreRulesToAdd } from '../../catalog/fit/ignore.js';
import { STACK_DEVFILE } from '../../catalog/stack.js';
import type { Component, ComponentSettings } from '../../component/component.js';
import { allow } from '../../component/consent.js';
import { consentPath } from '../../component/consent-record.js';
import { fileRequests } from '../../component/consent-request.js';
import { addToGitignore, DEVFILE_NAMES, findDevfile, generatedListPath } from '../../component/folder.js';
import { parsePorts } from '../../component/ports.js';
import { settingsPath, updateSettings } from '../../component/settings.js';
import { type Context, silenced, warn } from '../../base/context.js';
import { ignoreLocalState, loadComponent } from '../../load/component.js';
import { type Customisation, customise } from './customise.js';
import { fitOrigin, unsyncedEnvFiles } from './fit.js';
import type { Origin } from './origin.js';
import { stateFolder, statePath } from '../../base/state-paths.js';
import { recordWritten } from '../../base/written-files.js';

const GITIGNORE = '.gitignore';
const LISTED_CLASHES = 20;

export interface Installation extends Customisation {
  folder: string;
  origin: Origin;
  starter?: Files;
  /** To write as the devfile's `metadata.name`. */
  name?: string;
  /** Absent for `init`: as in odo 3, the name then comes from the devfile and the project from the kubeconfig. */
  settings?: ComponentSettings;
  /** Files and folders outside its own that the component may read unasked. */
  readable?: string[];
}

function refuseClashes(folder: string, sources: Files): void {
  const clashes = [...sources]
    .filter(([path, entry]) => path !== GITIGNORE && checkDestination(folder, path, entry) === 'taken')
    .map(([path]) => path);
  if (clashes.length === 0) return;
  const more = clashes.length > LISTED_CLASHES ? `, and ${clashes.length - LISTED_CLASHES} more` : '';
  throw new UserError(`These files would be overwritten: ${clashes.slice(0, LISTED_CLASHES).join(', ')}${more}.`, {
    hint: 'Nothing was written. Move them away, use an empty folder, or leave out --starter.',
  });
}

/** A stack's file is skipped if the user or the starter has one of that name. */
function stackFilesToWrite(folder: string, stack: Files, sources: Files): Files {
  const isFree = (path: string): boolean =>
    !sources.has(path) && checkDestination(folder, path, { link: '' }) === 'free';
  // Our .dockerignore could leave out what someone else's Dockerfile needs.
  return filterFiles(stack, (path) => isFree(path) && (path !== '.dockerignore' || isFree('Dockerfile')));
}

/** Returns a function that restores the file's current content, or its absence. */
function snapshot(path: string, mode?: number): Undo {
  const bytes = readIfPresent(path);
  return () => (bytes ? writeAtomically(path, bytes, mode) : rmSync(path, { force: true }));
}

function removalIfNew(folder: string): Undo {
  const isNew = !existsSync(folder);
  return () => (isNew ? rmSync(folder, { recursive: true, force: true }) : undefined);
}

type Undo = () => void;

function allowReading({ folder, readable = [] }: Installation, undo: Undo[]): void {
  const requests = readable.flatMap((path) => fileRequests(folder, path));
  if (requests.length === 0) return;
  undo.push(removalIfNew(dirname(consentPath(folder))), snapshot(consentPath(folder), 0o600));
  allow(folder, requests);
}

/** @param undo gets what reverses each change, in the order of the changes */
async function write(context: Context, installation: Installation, undo: Undo[]): Promise<Component> {
  const { folder, origin, name, settings } = installation;
  const starter = filterFiles(installation.starter ?? (new Map() as Files), (path) => !DEVFILE_NAMES.includes(path));
  const sources = origin.isSample ? filterFiles(origin.files, (path) => !/^\.odo(\/|$)/i.test(path)) : starter;
  refuseClashes(folder, sources);
  const fit = fitOrigin(origin, folder, installation.ports, installation.starter);
  const ports = installation.ports.length === 0 && fit.port ? parsePorts([String(fit.port)]) : installation.ports;
  const stackFiles = stackFilesToWrite(folder, origin.isSample ? (new Map() as Files) : fit.files, sources);
  const newSources = filterFiles(sources, (path) => checkDestination(folder, path, sources.get(path)!) === 'free');
  const devfilePath = findDevfile(folder) ?? join(folder, STACK_DEVFILE);
  const generatedPath = generatedListPath(folder);

  undo.push(
    ...[stateFolder(folder), dirname(settingsPath(folder))].map(removalIfNew),
    ...[devfilePath, join(folder, GITIGNORE), settingsPath(folder), generatedPath, statePath(folder, 'written')].map(
      (path) => snapshot(path),
    ),
  );
  undo.push(writeFiles(new Map([...stackFiles, ...newSources]), folder));
  allowReading(installation, undo);
  if (name) editYamlFile(devfilePath, (editor) => editor.set(['metadata', 'name'], name));
  rmSync(settingsPath(folder), { force: true });
  if (settings) updateSettings(folder, settings);
  customise(await loadComponent(silenced(context), { context: folder }), { ...installation, ports });
  const component = await loadComponent(context, { context: folder });

  const startersRules = newSources.has(GITIGNORE) ? undefined : sources.get(GITIGNORE)?.bytes;
  if (startersRules) addToGitignore(folder, decodeText(startersRules).text.split(/\r?\n/));
  addToGitignore(folder, ignoreRulesToAdd(folder, fit.ignore));
  ignoreLocalState(folder);
  const generated = [...stackFiles.keys(), ...(newSources.has(STACK_DEVFILE) ? [STACK_DEVFILE] : [])];
  if (generated.length > 0) writeAtomically(generatedPath, `${generated.join('\n')}\n`);
  recordWritten(folder, generated);
  const warnings = [...fit.warnings, ...(origin.stack ? unsyncedEnvFiles(folder) : [])];
  for (const text of fit.reasons) context.emit({ type: 'info', text });
  for (const { message, ...more } of warnings) warn(context, message, more);
  return component;
}

/** Makes each folder a component. If any step fails, all are left as they were. */
export async function installAll(context: Context, installations: Installation[]): Promise<Component[]> {
  const undo: Undo[] = [];
  const components: Component[] = [];
  try {
    for (const installation of installations) components.push(await write(context, installation, undo));
    return components;
  } catch (error) {
    for (const restore of undo.reverse()) {
      try {
        restore();
      } catch {
        // What could not be written often cannot be restored either. The other steps must still be undone.
      }
    }
    throw error;
  }
}

export async function install(context: Context, installation: Installation): Promise<Component> {
  return (await installAll(context, [installation]))[0]!;
}
