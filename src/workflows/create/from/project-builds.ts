/** Finds how a project builds the images that its manifests run. */
import { join, posix } from 'node:path';
import type { Context } from '../../../base/context.js';
import { isFile } from '../../../base/files.js';
import { DOCKERFILE_NAMES } from '../../../build/dockerfile.js';
import { projectIn } from '../../../catalog/fit/project.js';
import { type Candidate, imageNameOf } from '../../../convert/manifests/candidates.js';
import { type DeclaredBuild, skaffoldBuilds, tiltBuilds } from '../../../convert/manifests/declared-builds.js';
import { readSource, type SourceRequest } from './request.js';

const DECLARING_FILES = { 'skaffold.yaml': skaffoldBuilds, 'skaffold.yml': skaffoldBuilds, Tiltfile: tiltBuilds };

export async function declaredBuilds(context: Context, request: SourceRequest): Promise<DeclaredBuild[]> {
  const builds: DeclaredBuild[] = [];
  for (const [name, read] of Object.entries(DECLARING_FILES)) {
    const path = join(request.folder, name);
    if (isFile(path)) builds.push(...read(await readSource(context, request, path)));
  }
  return builds;
}

/** A Dockerfile in a subfolder that has the name of a workload or of its image, or the only one for the only container. */
export function buildsInSubfolders(folder: string, candidates: Candidate[]): DeclaredBuild[] {
  const contexts = projectIn(folder)
    .sources()
    .filter((path) => DOCKERFILE_NAMES.includes(posix.basename(path)))
    .map((path) => posix.dirname(path));
  return candidates.flatMap((candidate) => {
    const { workload, container } = candidate;
    const isAlone = workload.spec.template.spec.containers.length === 1;
    const names = [imageNameOf(candidate), isAlone ? workload.metadata.name : container.name];
    const named = contexts.find((path) => names.includes(posix.basename(path.replace(/\/src$/, ''))));
    const context = candidates.length === 1 && contexts.length === 1 ? contexts[0] : named;
    return context ? { image: container.image, context } : [];
  });
}
