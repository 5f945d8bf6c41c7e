import { basename } from 'node:path';
import type { Context } from '../../../base/context.js';
import { isFile } from '../../../base/files.js';
import { toDnsLabel } from '../../../base/names.js';
import { projectIn } from '../../../catalog/fit/project.js';
import { listReadable } from '../../../component/mounted-files.js';
import { type ConversionOptions, convertProject } from '../../../convert/compose/convert.js';
import type { ConversionHost } from '../../../convert/compose/host.js';
import type { Workspace } from '../../../convert/compose/plan.js';
import { type ComposeRequest, readProject } from '../../../convert/compose/read/project.js';
import type { Converted } from '../../../convert/draft.js';
import { readImageBuild, registryAdvice } from './image-build.js';
import { readSource, type SourceRequest } from './request.js';

function hostFor(context: Context, request: SourceRequest): ConversionHost {
  return {
    read: async (path) => (isFile(path) ? readSource(context, request, path) : undefined),
    shell: (name) => (Object.hasOwn(process.env, name) ? process.env[name] : undefined),
    list: listReadable,
    project: projectIn,
    readImageBuild: (build) => readImageBuild(context, request, build),
  };
}

async function convertFiles(
  context: Context,
  request: SourceRequest,
  files: ComposeRequest,
  options: ConversionOptions,
): Promise<Converted> {
  const host = hostFor(context, request);
  const project = await readProject({ ...files, profiles: request.profiles }, host, request.findings);
  const { drafts, reasons, app } = await convertProject(project, host, request.findings, options);
  const builds = drafts.some(({ devfile }) => devfile.components?.some(({ image }) => image));
  return { drafts, app, reasons: [...reasons, ...(builds ? registryAdvice(context) : [])] };
}

/** For a dev container, which names all of its files. */
export function convertComposeFiles(
  context: Context,
  request: SourceRequest,
  files: string[],
  workspace: Workspace,
): Promise<Converted> {
  return convertFiles(
    context,
    request,
    { files },
    { workspace, app: request.name ?? toDnsLabel(basename(workspace.folder)) },
  );
}

export function convert(context: Context, request: SourceRequest): Promise<Converted> {
  return convertFiles(context, request, { files: [request.source], withDefaults: true }, { app: request.name });
}
