import { basename, dirname, join, relative } from 'node:path';
import type { Context } from '../../../base/context.js';
import { toDnsLabel } from '../../../base/names.js';
import type { SourceText } from '../../../base/source-text.js';
import { fromDockerfile, stagesInUse } from '../../../convert/dockerfile/convert.js';
import { ContextFiles } from '../../../convert/dockerfile/paths.js';
import { isCode, isDependencyList } from '../../../convert/dockerfile/purpose.js';
import { isCopy } from '../../../convert/dockerfile/stage.js';
import { withVolumesAt } from '../../../convert/dockerfile/volumes.js';
import type { Converted } from '../../../convert/draft.js';
import { endpointsOf } from '../../../devfile/query.js';
import { toPosixPath } from '../../../sync/host.js';
import { ancestorsOf, isContainedPath } from '../../../sync/paths.js';
import { contextPathsOf, readImageBuild, registryAdvice } from './image-build.js';
import { readSource, type SourceRequest } from './request.js';

/**
 * A Dockerfile does not name its build context. Of the folders from its own up to the project's, this is the one that
 * lacks the fewest files that it copies, and then the nearest that holds an application.
 */
function findContext({ source, folder }: SourceRequest, dockerfile: SourceText): string {
  const path = toPosixPath(relative(folder, source));
  if (!isContainedPath(path) || dirname(source) === folder) return folder;
  const copies = stagesInUse({ dockerfile }).flatMap(({ steps }) => steps.filter(isCopy));
  const judged = ['', ...ancestorsOf(path)].reverse().map((each) => {
    const candidate = join(folder, each);
    const files = new ContextFiles(contextPathsOf(candidate, source));
    const missing = copies.filter((copy) => !copy.from && files.matching(copy.source).length === 0);
    const isApplication = !each || files.matching('*').some((name) => isDependencyList(name) || isCode(name));
    return { candidate, faults: missing.length * 2 + Number(!isApplication) };
  });
  return judged.reduce((best, next) => (next.faults < best.faults ? next : best)).candidate;
}

export async function convert(context: Context, request: SourceRequest): Promise<Converted> {
  const { source, findings } = request;
  const folder = findContext(request, await readSource(context, request, source));
  const prefix = /^(.+)\.(docker|container)file$/i.exec(basename(source))?.[1];
  const isMode = /^(dev|development|local|prod|production)$/i.test(prefix ?? 'dev');
  const name = request.name ?? toDnsLabel(isMode ? basename(folder) : prefix!);
  // Under the bare name, a project called `nginx` would replace its own base image in the engine.
  const wanted = { dockerfilePath: source, context: folder, folder, imageName: `${name}-app` };
  const { devfile, reasons, writtenFolders } = fromDockerfile(await readImageBuild(context, request, wanted), findings);
  const hasPort = endpointsOf(devfile).length > 0;
  const noPort = 'The Dockerfile exposes no port. If the application listens on one, run `odo url create --port PORT`.';
  const place = `The build context is ${relative(request.folder, folder)}, so the component is in that folder.`;
  return {
    drafts: [{ folder, name, devfile: withVolumesAt(devfile, writtenFolders) }],
    reasons: [
      ...(folder === request.folder ? [] : [place]),
      ...reasons,
      ...(hasPort ? [] : [noPort]),
      ...registryAdvice(context),
    ],
  };
}
