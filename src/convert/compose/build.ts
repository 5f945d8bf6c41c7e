/** A service that builds its image: its converted Dockerfile, with the folders and arguments of the Compose file. */
import { posix } from 'node:path';
import { isInFolder } from '../../base/links.js';
import { patternsOf, WHEN_CHANGED } from '../../devfile/file-patterns.js';
import { Findings } from '../../devfile/findings.js';
import { PUSH_PATH, pushPathsOf } from '../../devfile/local-inputs.js';
import type { Devfile } from '../../devfile/model.js';
import { runContainer, selectCommand } from '../../devfile/query.js';
import { relativePosixPath } from '../../sync/host.js';
import { type ConvertedImage, fromDockerfile, type ImageBuild } from '../dockerfile/convert.js';
import { moved } from '../dockerfile/paths.js';
import type { Bind } from './binds.js';
import type { ServiceDraft } from './draft.js';
import type { ConversionHost } from './host.js';
import { textFrom, usesDotenv } from './read/nodes.js';
import type { Build } from './read/service.js';
import { defaultOf, plainText, settled, withDevfileVariables, withProjectName } from './values.js';
import { adopt, shellWords } from './words.js';

interface BuildArgument {
  name: string;
  /** The value with which the Dockerfile is read. */
  assumed?: string;
  /** If the value comes from a variable: what the devfile has for it, or null if a build takes it from the shell. */
  late?: string | null;
}

/** Whether a sync of `folder` puts the file or folder where the bind mount has it. */
export function isSynced({ source, target }: Bind, devfile: Devfile, folder: string): boolean {
  const { sourceMapping, mountSources } = runContainer(devfile)?.container ?? {};
  if (!sourceMapping || mountSources === false || !isInFolder(source, folder)) return false;
  const pairs = pushPathsOf(selectCommand(devfile, 'run'));
  return (pairs.length > 0 ? pairs : [['.', '.'] as const]).some(
    ([local, remote]) => moved(relativePosixPath(folder, source), local, posix.join(sourceMapping, remote)) === target,
  );
}

function buildArguments(
  draft: ServiceDraft,
  { args }: Build,
  dockerfile: string,
  host: ConversionHost,
): BuildArgument[] {
  const { scope } = draft.service;
  const namesIn = (lines: RegExp): string[] =>
    dockerfile
      .match(lines)
      ?.join()
      .match(/(?<=\$\{?)\w+/g) ?? [];
  const [inBaseImages, inPaths, inVariables] = [
    /^\s*FROM\b.*/gim,
    /^\s*(WORKDIR|COPY|ADD)\b.*/gim,
    /^\s*ENV\b.*/gim,
  ].map(namesIn);
  return args.map(({ name, text: stated, position }) => {
    const text =
      stated ??
      textFrom({ position, scope: { ...scope, onUnset: () => undefined } }, [{ name, operand: [], written: '' }]);
    const template = withProjectName(text.template, text);
    const plain = plainText(template);
    if (plain !== undefined) return { name, assumed: plain };
    const mayBePath = inPaths?.includes(name) || (inVariables?.includes(name) && text.value.startsWith('/'));
    const isPath = mayBePath && usesDotenv(text);
    if (isPath) draft.pathArguments.push(text);
    // The base image and the paths decide all else. Any other value may be a secret.
    const assumed = (isPath || inBaseImages?.includes(name) ? text.value : defaultOf(template)) || undefined;
    return {
      name,
      assumed,
      late: stated || scope.isInDotenv(name) ? withDevfileVariables(draft, text, host.shell) : null,
    };
  });
}

/** Takes the assumed values out of the images' options and the commands' variables, so that each push fills them in. */
function deferArguments({ components = [], commands = [] }: Devfile, args: BuildArgument[]): void {
  for (const { name, assumed, late } of args.filter((each) => each.late !== undefined)) {
    const option = `--build-arg=${name}`;
    for (const dockerfile of components.flatMap(({ image }) => image?.dockerfile ?? [])) {
      const others = dockerfile.args?.filter((arg) => !arg.startsWith(`${option}=`)) ?? [];
      dockerfile.args = [...others, late === null ? option : `${option}=${late}`];
    }
    for (const exec of commands.flatMap((command) => command.exec ?? [])) {
      exec.env = exec.env?.flatMap((each) =>
        each.name !== name || each.value !== assumed ? each : late ? { name, value: late } : [],
      );
    }
  }
}

/** The converted Dockerfile names files from the top of its context, which is not the folder that is synced. */
function rebaseOnSources({ components = [], commands = [] }: Devfile, context: string, sources: string): void {
  const prefix = isInFolder(context, sources) ? `/${relativePosixPath(sources, context)}` : undefined;
  const rebase = (pattern: string): string =>
    pattern.replace(/^(!?)(\/?)/, (_, not: string, top: string) => `${not}${prefix}/${top ? '' : '**/'}`);
  for (const image of components.filter((each) => each.image && each.attributes)) {
    image.attributes![WHEN_CHANGED] = prefix ? patternsOf(image, WHEN_CHANGED)?.map(rebase) : undefined;
  }
  for (const command of commands) {
    for (const [local] of pushPathsOf(command)) delete command.attributes?.[PUSH_PATH + local];
  }
}

/** If the Dockerfile's COPY steps do not put a mounted subfolder of the context in its place, that alone is synced. */
function convertWithBinds(draft: ServiceDraft, build: ImageBuild, host: ConversionHost): ConvertedImage {
  const { plan, findings } = draft;
  const inner = plan.binds.find(({ purpose, source }) => purpose === 'sources' && isInFolder(source, build.context));
  const isCopied = (bind: Bind): boolean =>
    isSynced(bind, fromDockerfile(build, new Findings('')).devfile, build.context);
  if (build.sourceMapping || !inner || isCopied(inner)) return fromDockerfile(build, findings);
  const converted = fromDockerfile(
    { ...build, sourceMapping: inner.target, project: host.project(inner.source) },
    findings,
  );
  const run = selectCommand(converted.devfile, 'run');
  if (run) run.attributes = { ...run.attributes, [PUSH_PATH + relativePosixPath(build.context, inner.source)]: '.' };
  return converted;
}

export async function runBuiltImage(
  draft: ServiceDraft,
  build: Build,
  imageName: string,
  host: ConversionHost,
): Promise<void> {
  const { service, plan } = draft;
  const dockerfile = await host.read(build.dockerfile);
  if (!dockerfile) {
    const message = `The Dockerfile of "${service.name}" does not exist.`;
    return draft.findings.error(build.position, message, 'Check `context` and `dockerfile`.');
  }
  for (const text of Object.values(build.from)) if (text) settled(draft, text, 'The build');
  const args = buildArguments(draft, build, dockerfile.text, host);
  const entrypoint = plan.isWorkspace ? undefined : shellWords(draft, service.entrypoint);
  const read = await host.readImageBuild({
    dockerfilePath: build.dockerfile,
    context: build.context,
    folder: plan.folder,
    imageName,
    target: (build.target && settled(draft, build.target, 'The build target')) || undefined,
    args: Object.fromEntries(args.flatMap(({ name, assumed }) => (assumed === undefined ? [] : [[name, assumed]]))),
    entrypoint,
    command: plan.isWorkspace ? undefined : shellWords(draft, service.command, entrypoint),
    workingDir: service.workingDir && settled(draft, service.workingDir, '`working_dir`'),
    sourceMapping: plan.sources?.target,
    idle: plan.isWorkspace || undefined,
  });
  const sources = plan.sources?.folder ?? build.context;
  const project = sources === build.context ? read.project : host.project(sources);
  const { devfile, reasons, writtenFolders } = convertWithBinds(draft, { ...read, project }, host);
  draft.foldersOfBuiltImage = writtenFolders;
  deferArguments(devfile, args);
  if (sources !== build.context) rebaseOnSources(devfile, build.context, sources);
  draft.inputs.push(build.context, build.dockerfile);
  adopt(draft, { ...devfile, reasons });
}
