import { existsSync, lstatSync, mkdirSync, readdirSync, rmSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { UserError } from '../base/errors.js';
import { renameFile } from '../base/files.js';
import { containedPath, makeFolderWhole } from '../catalog/files.js';
import type { Component } from '../component/component.js';
import { addToGitignore } from '../component/folder.js';
import { recordFetch } from '../component/notice-record.js';
import type { Devfile, Project } from '../devfile/model.js';
import { type Context, step, warn } from '../base/context.js';
import { sideProjectPath, STATE_FOLDER, statePath } from '../base/state-paths.js';
import { recordWritten } from '../base/written-files.js';
import { refuseStateLinkOut } from '../base/links.js';
import { readTextIfPresent } from '../base/text.js';

/** What a folder holds when it only describes a workspace. */
const NOT_SOURCES = /^(\.?devfile\b.*|\.odo|\.odoignore|\.git|\.gitignore|\.che|\.vscode|\.DS_Store)$/;

/** @param devfileParts the files that the devfile was read from */
export function hasOwnSources(folder: string, devfileParts: readonly string[]): boolean {
  const parts = devfileParts.map((file) => relative(folder, file).split(sep)[0]);
  return readdirSync(folder).some((name) => !NOT_SOURCES.test(name) && !parts.includes(name));
}

/** The component's folder is the first project. The others are kept under `.odo/projects`. */
export function sideProjectsOf(
  folder: string,
  devfile: Devfile,
): { project: Project; folder: string; clonePath: string }[] {
  return [...(devfile.projects?.slice(1) ?? []), ...(devfile.dependentProjects ?? [])].map((project) => {
    const origin = `The project "${project.name}"`;
    const clonePath = containedPath(project.clonePath || project.name, origin);
    const checkout = sideProjectPath(folder, containedPath(project.name, origin));
    refuseStateLinkOut(checkout);
    return { project, clonePath, folder: checkout };
  });
}

async function fetchInto(context: Context, component: Component, project: Project, target: string): Promise<void> {
  const { fetchProject } = await import('../catalog/project-source.js');
  const options = { base: dirname(component.devfilePath), signal: context.signal };
  await step(context, `Fetching the project ${project.name}`, () =>
    makeFolderWhole(target, (staging) => fetchProject(project, staging, options)),
  );
  recordFetch(component.folder, project);
}

/** The folder's own files, its devfile above all, win over the project's. */
async function fetchMainProject(context: Context, component: Component, project: Project): Promise<void> {
  const { folder } = component;
  const fetched = statePath(folder, 'fetchedProject');
  refuseStateLinkOut(fetched);
  rmSync(fetched, { recursive: true, force: true });
  await fetchInto(context, component, project, fetched);
  for (const name of readdirSync(fetched)) {
    if (!existsSync(join(folder, name))) renameFile(join(fetched, name), join(folder, name));
    else if (name === '.gitignore' && lstatSync(join(fetched, name)).isFile()) {
      addToGitignore(folder, readTextIfPresent(join(fetched, name))?.text.split(/\r?\n/) ?? []);
    }
  }
  rmSync(fetched, { recursive: true, force: true });
}

/** Fetches the devfile's projects that are absent. What is there is never touched. */
export async function fetchProjects(context: Context, component: Component): Promise<void> {
  const { folder, devfile, sourceFiles } = component;
  const main = devfile.projects?.[0];
  if (main && !hasOwnSources(folder, sourceFiles)) await fetchMainProject(context, component, main);
  for (const side of sideProjectsOf(folder, devfile)) {
    if (existsSync(side.folder) && readdirSync(side.folder).some((name) => name !== STATE_FOLDER)) continue;
    rmSync(side.folder, { recursive: true, force: true });
    await fetchInto(context, component, side.project, side.folder).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      // It is synced as an empty folder, and the next push tries again.
      mkdirSync(side.folder, { recursive: true });
      warn(context, `Continuing without the project "${side.project.name}". ${error.message}`, {
        hint: error.detail ?? error.hint,
      });
    });
    recordWritten(folder, [side.folder]);
  }
}
