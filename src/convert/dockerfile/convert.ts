/** A Dockerfile → a devfile whose container runs its image. */
import { relative, sep } from 'node:path';
import { UserError } from '../../base/errors.js';
import { formatImageName, parseImageName } from '../../base/image-name.js';
import type { SourceText } from '../../base/source-text.js';
import { usableRecipe } from '../../catalog/fit/fit.js';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import { WHEN_CHANGED } from '../../devfile/file-patterns.js';
import type { Findings } from '../../devfile/findings.js';
import { KEEP_IMAGE_FILES } from '../../devfile/image-files.js';
import type { Container, Devfile, DevfileCommand, DevfileComponent } from '../../devfile/model.js';
import { shieldFromExpansion } from '../../kube/pod-spec.js';
import { assembleCommands, RUNTIME, shellLine } from '../commands.js';
import type { BaseImage } from './base-images.js';
import { builderOf, namedDevStage } from './dev-stage.js';
import { endpointsOf, statedPort } from './endpoints.js';
import { type Loop, loopOf, type Situation } from './loop.js';
import { reportBuildFaults, reportDifferences, reportUnheeded } from './notices.js';
import { ContextFiles } from './paths.js';
import { Placements } from './placements.js';
import { hasShell, type Stage, Stages, titleOf } from './stages.js';
import { pushPaths, rebuildPatterns } from './sync-rules.js';

export interface ImageBuild {
  dockerfile: SourceText;
  dockerfilePath: string;
  /** The folder of the build context, which is also the one that is synced. */
  context: string;
  project: ProjectFolder;
  /** What the build sees of the context. A folder ends in a slash. */
  contextPaths: string[];
  /** The devfile's folder. */
  folder: string;
  imageName: string;
  /** By their names in FROM. Well-known images need no entry. */
  baseImages?: ReadonlyMap<string, BaseImage>;
  target?: string;
  /** These are written into the devfile. */
  args?: Record<string, string>;
  /** Also drops the image's CMD. */
  entrypoint?: string[];
  command?: string[];
  workingDir?: string;
  /** Where the whole context goes, whatever the COPY steps say. */
  sourceMapping?: string;
  /** The container runs no command, and is the target stage as it is. */
  idle?: boolean;
}

/** The part of a devfile that depends on how edits reach the container. */
interface Plan {
  stage: Stage;
  rebuildOn: string[];
  container: Partial<Container>;
  keepsImageFiles?: boolean;
  commands: DevfileCommand[];
  reasons: string[];
}

export const IDLE = ['tail', '-f', '/dev/null'];

const shielded = (text: string): string => (/\$[($]/.test(text) ? shieldFromExpansion(text) : text);

function commandOf({ entrypoint, cmd, base }: Stage, build: ImageBuild): string[] {
  const words = [
    ...(build.entrypoint ?? entrypoint ?? []),
    ...(build.command ?? (build.entrypoint ? [] : (cmd ?? []))),
  ];
  // The entrypoint of Node.js's image puts `node` before a script or an option.
  const isScript = base.stack === 'nodejs' && /^-|\.[cm]?js$/.test(words[0] ?? '') && !entrypoint;
  return isScript ? ['node', ...words] : words.filter((each, index) => index > 0 || each !== '');
}

function refuseWithoutShell({ image, position }: Stage): never {
  throw new UserError(`${image} has no shell (sh), which odo needs to sync files and run commands.`, {
    position,
    hint: 'Build in an earlier stage that has one, or use a variant of the image that does, such as its debug tag.',
  });
}

/** Docker builds a stage only by its name. */
function isBuildable({ name, position }: Stage, final: Stage, findings: Findings): boolean {
  if (name) return true;
  const message = 'This stage has the toolchain, but no name by which it could become the dev container.';
  const hint = 'Add `AS build` to this line, and convert again.';
  if (!hasShell(final)) throw new UserError(message, { position, hint });
  findings.warn(position, message, hint);
  return false;
}

/** The image runs by itself, and is built again when one of its files changes. */
function rebuildingPlan({ final, placements }: Situation, build: ImageBuild): Plan {
  if (!hasShell(final)) refuseWithoutShell(final);
  const rebuildOn = rebuildPatterns(final, placements);
  const [command, args] = [build.entrypoint, build.command].map((words) => words?.map(shielded));
  const reason = `The image runs its own command${rebuildOn.length > 0 ? ', and is built again when a file that it copies changes' : ''}.`;
  return {
    stage: final,
    rebuildOn,
    container: { mountSources: false, command, args },
    commands: [],
    reasons: [reason],
  };
}

function syncingPlan({ dev, placements }: Situation, loop: Loop): Plan {
  const { sources, mount, run, server } = loop;
  const steps = loop.steps.map(({ run: _, ...line }) => line);
  const { commands, reasons } = run.commandLine ? assembleCommands(run, steps, server) : { commands: [], reasons: [] };
  const paths = pushPaths(sources, placements.files).map(([local, remote]) => [`dev.odo.push.path:${local}`, remote]);
  Object.assign(commands.at(-1)?.attributes ?? {}, Object.fromEntries(paths));
  const env = loop.env.map(({ name, value }) => ({ name, value: shielded(value) }));
  const rebuildOn = rebuildPatterns(dev, placements, sources);
  const listed = ['the Dockerfile', ...rebuildOn.slice(0, 4).map((pattern) => pattern.replace(/^\//, ''))];
  return {
    stage: dev,
    rebuildOn,
    container: { sourceMapping: mount, args: run.commandLine ? undefined : IDLE, env },
    keepsImageFiles: true,
    commands,
    reasons: [
      mount === sources.root
        ? `Syncs the sources to ${mount}, and keeps what the image has there.`
        : `Syncs the sources to ${mount}, since no volume can take the place of ${sources.root}.`,
      ...reasons,
      `Builds the image again after an edit of ${listed.join(', ')}${rebuildOn.length > 4 ? ' and others' : ''}.`,
    ],
  };
}

function choosePlan(situation: Situation, build: ImageBuild, findings: Findings): Plan {
  const { final, dev, commandLine, placements } = situation;
  const { base, image, position } = final;
  if (!hasShell(dev)) refuseWithoutShell(dev);
  const isOwnProgram = base.kind === 'service' || (base.isUnknown && !commandLine && final === dev);
  const loop = isOwnProgram && !build.idle ? undefined : loopOf(situation);
  if (!loop) {
    if (build.idle) return { stage: final, rebuildOn: [], container: { args: IDLE }, commands: [], reasons: [] };
    if (final !== dev) {
      const message = `This stage's command cannot run in ${titleOf(dev)}, so each edit builds the image again.`;
      findings.warn(position, message, 'For faster edits, add a stage named "dev" that builds and serves.');
    } else if (base.isUnknown && !commandLine) {
      const message = `Cannot tell what ${image} starts, so each edit builds the image again.`;
      findings.warn(position, message, 'Pull that image or add a CMD, and convert again.');
    }
    return rebuildingPlan(situation, build);
  }
  if (!loop.run.commandLine && !build.idle) {
    const hint = 'Add a CMD and convert again, or add a run command to devfile.yaml.';
    findings.warn(position, 'This stage has no CMD or ENTRYPOINT, so nothing is started.', hint);
  }
  reportDifferences(final, dev, loop, placements, findings);
  return syncingPlan(situation, loop);
}

function imageComponents(build: ImageBuild, shipped: Stage, { stage, rebuildOn }: Plan): DevfileComponent[] {
  const from = (path: string): string => relative(build.folder, path).replaceAll(sep, '/') || '.';
  const dockerfile = (target: string | undefined): object => ({
    uri: from(build.dockerfilePath),
    buildContext: from(build.context),
    args: [
      ...(target ? [`--target=${target}`] : []),
      ...Object.entries(build.args ?? {}).map(([name, value]) => `--build-arg=${name}=${value}`),
    ],
  });
  const attributes = { [WHEN_CHANGED]: rebuildOn.length > 0 ? rebuildOn : undefined };
  const image = { imageName: build.imageName, autoBuild: stage === shipped, dockerfile: dockerfile(build.target) };
  if (stage === shipped) return [{ name: 'image', attributes, image }];
  const name = parseImageName(build.imageName);
  const imageName = formatImageName({ ...name, path: `${name.path}-dev` });
  return [
    { name: 'image', image },
    { name: 'dev-image', attributes, image: { imageName, autoBuild: true, dockerfile: dockerfile(stage.name) } },
  ];
}

/** The stages whose base images the conversion depends on. */
export function stagesOf(build: Pick<ImageBuild, 'dockerfile' | 'args' | 'baseImages' | 'target' | 'idle'>): {
  shipped: Stage;
  final: Stage;
} {
  const stages = new Stages(build.dockerfile, build);
  const shipped = stages.target(build.target);
  return { shipped, final: (!build.target && !build.idle && namedDevStage(stages)) || shipped };
}

export function fromDockerfile(build: ImageBuild, findings: Findings): { devfile: Devfile; reasons: string[] } {
  const { project, sourceMapping } = build;
  const { shipped, final } = stagesOf(build);
  const placements = new Placements(new ContextFiles(build.contextPaths));
  const commandLine = build.idle ? '' : shellLine(commandOf(final, build));
  const keepsFinal = build.idle ?? (sourceMapping !== undefined && hasShell(final));
  const builder = keepsFinal ? undefined : builderOf(final, placements, commandLine);
  const dev = builder && isBuildable(builder, final, findings) ? builder : final;

  const guessPort = (): number | undefined => {
    const recipe = commandLine && usableRecipe(dev.base.stack, project);
    return statedPort(final, commandLine) ?? (recipe ? (recipe.statedPort?.number ?? recipe.usualPort) : undefined);
  };
  const endpoints = endpointsOf(final, guessPort, findings);
  const port = endpoints.find(({ name }) => name === 'http')?.targetPort;
  const isGiven = !!(build.entrypoint ?? build.command ?? build.idle);
  const workdir = build.workingDir ?? final.workdir;
  const situation = { final, dev, placements, project, commandLine, workdir, isGiven, sourceMapping, port };
  const plan = choosePlan(situation, build, findings);
  reportBuildFaults([plan.stage], placements, findings);
  if (plan.container.mountSources !== false) reportUnheeded(final, findings);

  const images = imageComponents(build, shipped, plan);
  const runtime = {
    name: RUNTIME,
    attributes: { [KEEP_IMAGE_FILES]: plan.keepsImageFiles || undefined },
    container: { image: images.at(-1)!.image!.imageName, ...plan.container, endpoints },
  };
  const deploy: DevfileCommand = {
    id: 'deploy',
    apply: { component: 'image', group: { kind: 'deploy', isDefault: true } },
  };
  const why = plan.stage === final ? 'is meant for development' : 'has a shell and the toolchain';
  const choice = `The dev container is ${titleOf(plan.stage)}, which ${why}. \`odo deploy\` ships ${titleOf(shipped)}.`;
  return {
    devfile: { schemaVersion: '2.2.0', components: [runtime, ...images], commands: [...plan.commands, deploy] },
    reasons: [...(plan.stage === shipped ? [] : [choice]), ...plan.reasons],
  };
}
