import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import { isInFolder } from '../../../base/links.js';
import { toDnsLabel } from '../../../base/names.js';
import { parseYaml } from '../../../base/yaml.js';
import { builtInStacks } from '../../../catalog/built-in.js';
import { declaredName } from '../../../catalog/declared-name.js';
import { detectProject } from '../../../catalog/detect.js';
import { fitStack } from '../../../catalog/fit/fit.js';
import { type ProjectFolder, projectIn } from '../../../catalog/fit/project.js';
import { devfileOf, STACK_DEVFILE } from '../../../catalog/stack.js';
import { fromDevContainer, idleDevfile } from '../../../convert/devcontainer/convert.js';
import { imageOf } from '../../../convert/devcontainer/image.js';
import { onlyPort } from '../../../convert/devcontainer/ports.js';
import { type DevContainerFile, readDevContainer } from '../../../convert/devcontainer/read.js';
import { Variables } from '../../../convert/devcontainer/variables.js';
import { parseDockerfile } from '../../../convert/dockerfile/syntax.js';
import type { Converted, Described } from '../../../convert/draft.js';
import type { Devfile } from '../../../devfile/model.js';
import { toPosixPath } from '../../../sync/host.js';
import { registryAdvice } from './image-build.js';
import { readSource, type SourceRequest } from './request.js';

/** The folder that an editor would open: the one that holds `.devcontainer`, or the file itself. */
function workspaceOf({ source, folder }: SourceRequest): string {
  const names = dirname(source).split(sep);
  const depth = names.lastIndexOf('.devcontainer');
  const workspace = depth < 0 ? dirname(source) : names.slice(0, depth).join(sep);
  return isInFolder(workspace, folder) ? workspace : folder;
}

async function fittedStack(folder: string, project: ProjectFolder, port?: number): Promise<Described | undefined> {
  const detected = detectProject(folder);
  const stack = builtInStacks().find(({ name }) => name === detected?.builtInStack);
  if (!stack || !detected?.isStartKnown) return undefined;
  const wanted = port && detected.ports.length === 0 ? [port] : [];
  const { files, reasons } = fitStack(stack.name, await stack.files(stack.versions[0]!), project, wanted);
  return { devfile: parseYaml(devfileOf(files, stack.name).toString(), STACK_DEVFILE).value as Devfile, reasons };
}

interface Start {
  file: DevContainerFile;
  variables: Variables;
  folder: string;
}

async function fromImage(context: Context, request: SourceRequest, start: Start): Promise<Converted> {
  const { file, variables, folder } = start;
  const name = request.name ?? toDnsLabel(declaredName(folder) ?? basename(folder));
  const image = imageOf(file, variables, toPosixPath(relative(folder, dirname(request.source))));
  const uri = image.component?.image?.dockerfile?.uri;
  if (uri) {
    const dockerfile = await readSource(context, request, resolve(folder, uri)).catch((error: unknown) => {
      if (!(error instanceof UserError) || error.position) throw error;
      throw new UserError(error.message, { hint: error.hint, position: file.locate('build', 'dockerfile') });
    });
    parseDockerfile(dockerfile);
  }
  const devfile = idleDevfile(image, variables.workspace);
  return { drafts: [{ folder, name, devfile }], reasons: uri ? registryAdvice(context) : [] };
}

async function fromCompose(context: Context, request: SourceRequest, start: Start): Promise<Converted> {
  const { file, variables, folder } = start;
  const { dockerComposeFile = [], service = '', runServices } = file.settings;
  const files = [dockerComposeFile].flat().map((path) => {
    const base = path.startsWith('${localWorkspaceFolder}') ? folder : dirname(request.source);
    return join(base, variables.text(path, ['dockerComposeFile']));
  });
  const { convertComposeFiles } = await import('./compose.js');
  return convertComposeFiles(context, request, files, {
    service,
    folder,
    sourceMapping: variables.workspace,
    only: runServices,
  });
}

export async function convert(context: Context, request: SourceRequest): Promise<Converted> {
  const file = readDevContainer(await readSource(context, request, request.source), request.findings);
  const folder = workspaceOf(request);
  const variables = new Variables(file, basename(folder));
  const begin = file.settings.dockerComposeFile?.length ? fromCompose : fromImage;
  const base = await begin(context, request, { file, variables, folder });

  const project = projectIn(folder);
  const own = base.drafts.find((draft) => draft.folder === folder)!;
  // Beside other services, a forwarded port is often the database's.
  const fitted = await fittedStack(folder, project, base.drafts.length > 1 ? undefined : onlyPort(file));
  const { devfile, reasons } = fromDevContainer(own.devfile, { file, variables, project, fitted });
  const drafts = base.drafts.map((draft) => (draft === own ? { ...draft, devfile } : draft));
  return { ...base, drafts, reasons: [...reasons, ...base.reasons] };
}
