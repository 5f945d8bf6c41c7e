/** What a service's container runs: an image that odo builds, or one that is there already. */
import { posix, relative } from 'node:path';
import { isInFolder } from '../../base/links.js';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import { fitInSecret } from '../../component/mounted-files.js';
import type { Lookup } from '../../component/interpolate.js';
import { patternsOf, WHEN_CHANGED } from '../../devfile/file-patterns.js';
import type { Devfile, DevfileComponent } from '../../devfile/model.js';
import { toPosixPath } from '../../sync/host.js';
import { commandsFor, RUNTIME, subfolderOf } from '../commands.js';
import { wellKnownImage } from '../dockerfile/base-images.js';
import { IDLE, type ImageBuild } from '../dockerfile/convert.js';
import { below } from '../dockerfile/paths.js';
import type { ServiceDraft } from './draft.js';
import { textFrom } from './read/nodes.js';
import type { Build } from './read/service.js';
import { defaultOf, plainText, settled, withDevfileVariables, withProjectName } from './values.js';
import { containerWords, shellWords, withReferences, withVariables } from './words.js';

export type BuildRequest = Omit<ImageBuild, 'dockerfile' | 'project' | 'contextPaths' | 'baseImages'>;

export interface RuntimeHost {
  shell: Lookup;
  project: (folder: string) => ProjectFolder;
  /** Converts a Dockerfile. `sources` is the folder that is synced. Undefined if there is no such file. */
  convertDockerfile: (
    build: BuildRequest,
    sources: string,
  ) => Promise<{ devfile: Devfile; reasons: string[] } | undefined>;
}

/** A command that starts with one of these needs no entrypoint before it. */
const OWN_PROGRAM = /^((\S*\/)?(ba|da|a)?sh|node|np[mx]|yarn|pnpm|python[\d.]*|bundle|go|mvn|java|dotnet|cargo)$/;

/** By name. One that comes from a variable has its text in the devfile, and its default for reading the Dockerfile. */
function buildArguments(
  draft: ServiceDraft,
  { args }: Build,
  { shell }: RuntimeHost,
): { name: string; known?: string; text?: string }[] {
  const { scope } = draft.service;
  return args.map(({ name, text: stated, position }) => {
    const isInDotenv = shell(name) === undefined && scope.lookup(name) !== undefined;
    // With only a name, a build takes the value from the shell.
    if (!stated && !isInDotenv) return { name, text: name };
    const text = stated ?? textFrom({ position, scope }, [{ name, operand: [], written: '' }]);
    const template = withProjectName(text.template, text);
    const known = plainText(template);
    if (known !== undefined) return { name, known };
    return {
      name,
      known: defaultOf(template) || undefined,
      text: `${name}=${withDevfileVariables(draft, text, shell)}`,
    };
  });
}

/** A converted Dockerfile names files from the top of its context. */
function rebaseOnSources({ components = [], commands = [] }: Devfile, context: string, sources: string): void {
  const prefix = isInFolder(context, sources) ? `/${toPosixPath(relative(sources, context))}` : undefined;
  const rebase = (pattern: string): string =>
    pattern.replace(/^(!?)(\/?)/, (_, not: string, top: string) => `${not}${prefix}/${top ? '' : '**/'}`);
  for (const image of components.filter((each) => each.image && each.attributes)) {
    image.attributes![WHEN_CHANGED] = prefix ? patternsOf(image, WHEN_CHANGED)?.map(rebase) : undefined;
  }
  for (const command of commands) {
    const kept = Object.entries(command.attributes ?? {}).filter(([key]) => !key.startsWith('dev.odo.push.path:'));
    command.attributes = Object.fromEntries(kept);
  }
}

function adopt(
  draft: ServiceDraft,
  { components = [], commands = [] }: Pick<Devfile, 'components' | 'commands'>,
): void {
  const isRuntime = ({ name }: DevfileComponent): boolean => name === RUNTIME;
  const { container, attributes } = components.find(isRuntime) ?? {};
  Object.assign(draft.container, container, {
    command: container?.command?.map(withReferences),
    args: container?.args?.map(withReferences),
  });
  Object.assign(draft.attributes, attributes);
  draft.devfile.components.push(...components.filter((each) => !isRuntime(each)));
  for (const { exec } of commands) if (exec) exec.commandLine = withVariables(exec.commandLine);
  draft.devfile.commands.push(...commands);
}

async function runBuiltImage(draft: ServiceDraft, build: Build, imageName: string, host: RuntimeHost): Promise<void> {
  const { service, plan } = draft;
  const sources = plan.sources?.folder ?? build.context;
  for (const text of build.from) settled(draft, text, 'The build');
  const args = buildArguments(draft, build, host);
  const entrypoint = plan.isWorkspace ? undefined : shellWords(draft, service.entrypoint);
  const request = {
    dockerfilePath: build.dockerfile,
    context: build.context,
    folder: plan.folder,
    imageName,
    target: (build.target && settled(draft, build.target, 'The build target')) || undefined,
    args: Object.fromEntries(args.flatMap(({ name, known }) => (known === undefined ? [] : [[name, known]]))),
    entrypoint,
    command: plan.isWorkspace ? undefined : shellWords(draft, service.command, entrypoint),
    workingDir: service.workingDir && settled(draft, service.workingDir, '`working_dir`'),
    sourceMapping: plan.sources?.target,
    idle: plan.isWorkspace || undefined,
  };
  const converted = await host.convertDockerfile(request, sources);
  if (!converted) {
    return draft.findings.error(
      build.position,
      `The Dockerfile of "${service.name}" does not exist.`,
      'Check `context` and `dockerfile`.',
    );
  }
  const { devfile, reasons } = converted;
  const late = args.filter(({ text }) => text !== undefined);
  for (const { dockerfile } of (devfile.components ?? []).flatMap(({ image }) => image ?? [])) {
    const kept = dockerfile?.args?.filter((arg) => !late.some(({ name }) => arg.startsWith(`--build-arg=${name}=`)));
    if (dockerfile) dockerfile.args = [...(kept ?? []), ...late.map(({ text }) => `--build-arg=${text}`)];
  }
  if (sources !== build.context) rebaseOnSources(devfile, build.context, sources);
  draft.inputs.push(build.context, build.dockerfile);
  adopt(draft, devfile);
  draft.reasons.push(...reasons.map(withVariables));
}

/** odo's supervisor takes the place of the image's entrypoint, so that must not matter. */
function canSupervise({ service: { entrypoint, command, image } }: ServiceDraft): boolean {
  const known = wellKnownImage(image?.value ?? '');
  const isPlain = !!known && !known.entrypoint && (known.kind === 'language' || !known.kind);
  const [first] = command?.words ?? [];
  return !!entrypoint?.words.length || (first !== undefined && (isPlain || OWN_PROGRAM.test(first)));
}

function runSupervised(draft: ServiceDraft, sources: { folder: string; target: string }, host: RuntimeHost): void {
  const { service } = draft;
  const entrypoint = shellWords(draft, service.entrypoint) ?? [];
  const words = [...entrypoint, ...(shellWords(draft, service.command, entrypoint) ?? [])];
  const workingDir = service.workingDir && settled(draft, service.workingDir, '`working_dir`');
  const project = subfolderOf(
    host.project(sources.folder),
    below(posix.resolve('/', workingDir ?? '/'), sources.target) ?? '.',
  );
  const { commands, reasons } = commandsFor({ words, workingDir }, project);
  adopt(draft, { commands });
  draft.container.sourceMapping = sources.target;
  draft.reasons.push(`Syncs its folder to ${sources.target}.`, ...reasons.map(withVariables));
}

function runOwnEntrypoint(draft: ServiceDraft): void {
  const { service, container, plan } = draft;
  const entrypoint = containerWords(draft, service.entrypoint)?.filter((word, index) => index > 0 || word !== '');
  const command = containerWords(draft, service.command);
  // In a pod, only a `command` takes the place of the image's entrypoint.
  Object.assign(container, entrypoint?.length === 0 ? { command } : { command: entrypoint, args: command });
  if (service.workingDir)
    draft.extend('container-overrides', { workingDir: settled(draft, service.workingDir, '`working_dir`') });

  const image = wellKnownImage(service.image?.value ?? '');
  // An image that only starts a prompt is kept alive by `tty`, which a devfile lacks.
  if (image && !image.cmd && (image.kind ?? 'language') === 'language' && !entrypoint && !command)
    container.args = IDLE;
  const bind = plan.binds.find(({ source }) => source === plan.sources?.folder);
  // A sync comes after the start, so what is read at the start is better mounted.
  const readsLate =
    !plan.isOneShot &&
    (image?.kind === 'web' || container.args === IDLE || /\/(www|html|htdocs)\b/.test(bind?.target ?? ''));
  if (bind && !plan.isOneShot && (readsLate || !fitInSecret(bind.files))) {
    container.sourceMapping = bind.target;
    draft.reasons.push(`Runs its image as it is, and syncs its folder to ${bind.target}.`);
  } else container.mountSources = false;
}

export async function addRuntime(draft: ServiceDraft, imageName: string, host: RuntimeHost): Promise<void> {
  const { service, plan, container } = draft;
  if (service.build) return runBuiltImage(draft, service.build, imageName, host);
  const { folder, target } = plan.sources ?? {};
  if (plan.isWorkspace) Object.assign(container, { args: IDLE, sourceMapping: target });
  else if (folder && target && canSupervise(draft)) runSupervised(draft, { folder, target }, host);
  else runOwnEntrypoint(draft);
  if (service.image) container.image = withDevfileVariables(draft, service.image, host.shell);
}
