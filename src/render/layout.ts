import type { Container, Devfile } from '../devfile/model.js';

/** `PROJECTS_ROOT` and `PROJECT_SOURCE` of a container that mounts the sources. */
export function sourcePaths(devfile: Devfile, container: Container): { projectsRoot: string; projectSource: string } {
  throw new Error('not implemented');
}
