/** A Dockerfile → a devfile whose container runs its image. */
import { formatImageName, parseImageName } from '../../base/image-name.js';
import type { SourceText } from '../../base/source-text.js';
import { usableRecipe } from '../../catalog/fit/fit.js';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import { WHEN_CHANGED } from '../../devfile/file-patterns.js';
import type { Findings } from '../../devfile/findings.js';
import { KEEP_IMAGE_FILES } from '../../devfile/image-files.js';
import type { DevfileCommand, DevfileComponent } from '../../devfile/model.js';
import { relativePosixPath } from '../../sync/host.js';
import { keptAsText } from '../as-text.js';
import { RUNTIME, serverBehind, shellLine } from '../commands.js';
import type { Described } from '../draft.js';
import type { BaseImage } from './base-images.js';
import { devServerOf } from './dev-server.js';
import { builderOf, namedDevStage } from './dev-stage.js';
import { endpointsOf, firstPort, statedPort, usualPort } from './endpoints.js';
import { reportMistakes } from './mistakes.js';
import { reportArguments, reportBuildFaults, reportUnheeded } from './notices.js';
import { ContextFiles } from './paths.js';
import { Placements } from './placements.js';
import { choosePlan, type Overrides, type Plan } from './plan.js';
import type { Situation } from './situation.js';
import { hasShell, type Stage, stagesBehind, titleOf } from './stage.js';
import { Stages } from './stages.js';
import { foldersWrittenBy } from './volumes.js';

export interface ImageBuild extends Overrides {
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
  workingDir?: string;
  /** Where the whole context goes, whatever the COPY steps say. */
  sourceMapping?: string;
}

/** What a source says of a build, before its files are read. */
export type BuildRequest = Omit<ImageBuild, 'dockerfile' | 'project' | 'contextPaths' | 'baseImages'>;

export interface ConvertedImage extends Described {
  /** Where the shipped stage's server writes. The caller adds volumes there, unless it has its own. */
  writtenFolders: string[];
}

function commandLineOf({ entrypoint, cmd, base }: Stage, build: Overrides): string {
  if (build.idle) return '';
  const words = [
    ...(build.entrypoint ?? entrypoint ?? []),
    ...(build.command ?? (build.entrypoint ? [] : (cmd ?? []))),
  ];
  // The entrypoint of Node.js's image puts `node` before a script or an option.
  const isScript = base.stack === 'nodejs' && /^-|\.[cm]?js$/.test(words[0] ?? '') && !entrypoint;
  // ENTRYPOINT [""] clears the entrypoint.
  return shellLine(isScript ? ['node', ...words] : words.slice(words[0] === '' ? 1 : 0));
}

function imageComponents(build: ImageBuild, shipped: Stage, { stage, rebuildOn }: Plan): DevfileComponent[] {
  const from = (path: string): string => relativePosixPath(build.folder, path);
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

/** The stages that a conversion may read. */
export function stagesInUse(build: Pick<ImageBuild, 'dockerfile' | 'args' | 'target'>): Stage[] {
  const stages = new Stages(build.dockerfile, build);
  const dev = build.target ? undefined : namedDevStage(stages);
  return [...new Set([stages.target(build.target), ...(dev ? [dev] : [])].flatMap((stage) => stagesBehind(stage)))];
}

/**
 * The stage that is shipped, and the one whose command runs. A stage made for development is taken if it can serve on
 * the port of the one that is shipped, since one endpoint stands for both.
 */
export function stagesOf(build: ImageBuild): Pick<Situation, 'final' | 'movesServer'> & { shipped: Stage } {
  const stages = new Stages(build.dockerfile, build);
  const shipped = stages.target(build.target);
  const dev = !build.target && !build.idle && !build.command && !build.entrypoint && namedDevStage(stages);
  if (!dev) return { shipped, final: shipped };
  const commandLine = commandLineOf(dev, build);
  const server = serverBehind(commandLine, build.project);
  const [wanted, own] = [firstPort(shipped), firstPort(dev) ?? statedPort(dev, commandLine) ?? server?.port];
  if (!wanted || !own || wanted === own) return { shipped, final: dev };
  const movesServer = !!server?.port && !!devServerOf(build.project, dev);
  return { shipped, final: movesServer ? dev : shipped, movesServer };
}

function guessPort({ final, dev, commandLine, project }: Situation): number | undefined {
  if (!commandLine) return undefined;
  const isSpring = !!project.text('pom.xml')?.includes('spring-boot');
  const recipe = usableRecipe(isSpring ? 'java-maven' : dev.base.stack, project);
  return (
    statedPort(final, commandLine) ??
    usualPort(commandLine) ??
    recipe?.statedPort?.number ??
    serverBehind(commandLine, project)?.port ??
    recipe?.usualPort ??
    (isSpring ? 8080 : undefined)
  );
}

export function fromDockerfile(build: ImageBuild, findings: Findings): ConvertedImage {
  const { project, sourceMapping } = build;
  const { shipped, final, movesServer } = stagesOf(build);
  const { instructions, names } = new Stages(build.dockerfile, build);
  reportMistakes(instructions, names, findings);
  reportArguments(build.args ?? {}, instructions, findings);
  const placements = new Placements(new ContextFiles(build.contextPaths));
  const commandLine = commandLineOf(final, build);
  const keepsFinal = build.idle ?? (sourceMapping !== undefined && hasShell(final));
  const dev = (!keepsFinal && builderOf(final, placements, commandLine, project)) || final;
  const isGiven = !!(build.entrypoint ?? build.command ?? build.idle);
  const workdir = build.workingDir ?? final.workdir;
  const situation = { final, dev, placements, project, commandLine, workdir, isGiven, sourceMapping, movesServer };

  const endpoints = endpointsOf(firstPort(shipped) ? shipped : final, () => guessPort(situation), findings);
  const port = endpoints.find(({ name }) => name === 'http')?.targetPort;
  const plan = choosePlan({ ...situation, port }, build, findings);
  reportBuildFaults(plan.stage, placements, findings);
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
    devfile: keptAsText({
      schemaVersion: '2.2.0',
      components: [runtime, ...images],
      commands: [...plan.commands, deploy],
    }),
    writtenFolders: foldersWrittenBy(shipped),
    reasons: [...(plan.stage === shipped ? [] : [choice]), ...plan.reasons],
  };
}
