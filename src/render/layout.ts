import { posix } from 'node:path';
import { UserError } from '../base/errors.js';
import type { Container, Devfile } from '../devfile/model.js';

/** A variable of the dev container: where another workload's data is mounted, which a sync must not write to. */
export const FOREIGN_MOUNTS = 'ODO_FOREIGN_MOUNTS';

/** `PROJECTS_ROOT` and `PROJECT_SOURCE` of a container that mounts the sources. */
export function sourcePaths(devfile: Devfile, container: Container): { projectsRoot: string; projectSource: string } {
  const projectsRoot = posix.resolve('/', container.sourceMapping || '/projects');
  const project = devfile.projects?.[0];
  if (!project) return { projectsRoot, projectSource: projectsRoot };

  const folder = project.clonePath || project.name;
  if (posix.isAbsolute(folder) || folder.split('/').includes('..')) {
    throw new UserError(`The clonePath "${folder}" of project "${project.name}" leaves the projects folder.`, {
      hint: 'Use a relative path without "..".',
    });
  }
  return { projectsRoot, projectSource: posix.resolve(projectsRoot, folder) };
}

export function mountPathOf(mount: { name: string; path?: string }): string {
  return posix.resolve('/', mount.path || mount.name);
}
