/** Works out a Dockerfile's inner loop: which stage runs, where the sources go, and what an edit starts. */
import { posix } from 'node:path';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import type { ReloadingServer } from '../../catalog/fit/reloading.js';
import type { EnvVar } from '../../devfile/model.js';
import { serverBehind, subfolderOf } from '../commands.js';
import { replacePaths } from '../shell-script.js';
import { bundles, devServerOf } from './dev-server.js';
import { isIn, moved } from './paths.js';
import { localAt, pathOf, type Placement, type Placements } from './placements.js';
import { keepOutputsWithSources, Relocation, searchPathOf } from './relocate.js';
import { isSystemFolder, type Sources, sourcesOf } from './sources.js';
import type { Copy, Stage } from './stages.js';
import { buildSteps, fixSteps, reinstallSteps, type Step } from './steps.js';

export interface Situation {
  /** The stage whose command, ports and variables count. */
  final: Stage;
  /** The stage that the container runs: the same, or one that builds for it. */
  dev: Stage;
  placements: Placements;
  project: ProjectFolder;
  /** Empty if there is no command. */
  commandLine: string;
  workdir: string;
  /** The command was given from outside the Dockerfile, so nothing stands in for it. */
  isGiven: boolean;
  sourceMapping?: string;
  port?: number;
}

export interface Loop {
  sources: Sources;
  /** Where the sources' volume is mounted. It differs from their root when that is `/`. */
  mount: string;
  steps: Step[];
  run: { commandLine: string; workingDir: string; env?: EnvVar[] };
  server?: ReloadingServer;
  /** The variables of the final stage that the dev container lacks. */
  env: EnvVar[];
  /** A dev server has taken the place of the command. */
  isStandIn?: boolean;
}

const DEFAULT_MOUNT = '/projects';
/** Spring Boot's way to split a jar into layers. The jar itself runs just as well. */
const EXTRACTS_LAYERS = /\bjava -Djarmode=\w+ -jar (\S+) extract\b/;

const toEnv = (entries: Iterable<[string, string]>): EnvVar[] => [...entries].map(([name, value]) => ({ name, value }));

function wholeContextAt(root: string, { position }: Stage): Placement {
  const copy: Copy = { position, source: '.', destination: root, intoFolder: true, workdir: root };
  return { local: '.', path: root, isFolder: true, copy, origin: copy };
}

/** A stage for development often copies only the dependency lists, and expects the sources to be mounted. */
function sourcesFor({ dev, placements, sourceMapping }: Situation): Sources | undefined {
  const copied = sourcesOf(dev, placements, sourceMapping);
  const expectsMount = dev.workdir !== (dev.base.workdir ?? '/') && dev.base.kind !== 'web';
  const hasCode = copied?.placements.some(({ isFolder, path }) => isFolder || isIn(path, dev.workdir));
  const root = sourceMapping ?? (expectsMount && !hasCode && placements.of(dev).length > 0 ? dev.workdir : undefined);
  if (root === undefined) return copied;
  const whole = wholeContextAt(root, dev);
  const editable = [whole, ...(copied?.root === root ? copied.editable : [])];
  return { root, placements: [whole], editable, runs: copied?.root === root ? copied.runs : [] };
}

/** Adds the files that only the final stage copies, such as templates or an entrypoint script. */
function withFilesOfFinal(sources: Sources, { final, placements }: Situation): Sources {
  const added = placements
    .of(final)
    .filter(({ local, copy, path }) => !copy.from && !pathOf(sources.placements, local) && !path.startsWith('/etc/'))
    .map((each) => ({
      ...each,
      path: posix.join(sources.root, each.local),
      copy: { ...each.copy, intoFolder: false },
    }));
  return { ...sources, placements: [...sources.placements, ...added], editable: [...sources.editable, ...added] };
}

function projectAt(workdir: string, { placements }: Sources, project: ProjectFolder): ProjectFolder {
  const manifest = localAt(placements, posix.join(workdir, 'package.json'));
  return subfolderOf(project, manifest ? posix.dirname(manifest) : '.');
}

function variablesOfFinal({ final, dev }: Situation): [string, string][] {
  return final === dev ? [] : [...final.env].filter(([name, value]) => dev.env.get(name) !== value && name !== 'HOME');
}

/** For a front end, whose build would take many seconds after each edit. */
function devServerLoop(situation: Situation, sources: Sources): Omit<Loop, 'mount'> | undefined {
  const { dev, isGiven, port } = situation;
  const steps = buildSteps(sources);
  const bundling = steps.findLast((step) =>
    bundles(step.commandLine, projectAt(step.workingDir, sources, situation.project)),
  );
  if (!bundling || isGiven || /\bcd /.test(bundling.commandLine)) return undefined;
  const project = projectAt(bundling.workingDir, sources, situation.project);
  const start = devServerOf(project, dev);
  if (!start) return undefined;
  const isProduction = dev.env.get('NODE_ENV') === 'production';
  const env = [
    ...(bundling.env ?? []).filter(({ name }) => !['NODE_ENV', 'PORT'].includes(name)),
    ...toEnv([['PORT', String(port ?? start.server.port)]]),
    ...toEnv(isProduction ? [['NODE_ENV', 'development']] : []),
  ];
  const before = steps.slice(0, steps.indexOf(bundling) + 1).map(({ run }) => run!);
  return {
    sources,
    steps: [
      ...reinstallSteps(dev),
      ...buildSteps({ ...sources, runs: before }, (text) => bundles(text, project) || /^(cp|mv) /.test(text)),
    ],
    run: { workingDir: bundling.workingDir, env, commandLine: start.commandLine },
    server: start.server,
    env: toEnv(variablesOfFinal(situation).filter(([name]) => !/^(NODE_ENV|PATH|PORT|HOSTNAME)$/.test(name))),
    isStandIn: true,
  };
}

function ownLoop(situation: Situation, sources: Sources): Omit<Loop, 'mount'> | undefined {
  const { dev, commandLine, workdir } = situation;
  const project = projectAt(workdir, sources, situation.project);
  const server = serverBehind(commandLine, project, toEnv(dev.env));
  const standIn = !server && devServerLoop(situation, sources);
  if (standIn) return standIn;
  const steps = buildSteps(sources, (text) => !!server?.port && bundles(text, project));
  const reinstall = steps.length > 0 ? reinstallSteps(dev) : [];
  return { sources, steps: [...reinstall, ...steps], run: { workingDir: workdir, commandLine }, server, env: [] };
}

/** Nothing if the final stage's command cannot run in the builder. */
function builderLoop(situation: Situation, own: Sources): Omit<Loop, 'mount'> | undefined {
  const { final, dev, placements, commandLine, workdir } = situation;
  const standIn = devServerLoop(situation, own);
  if (standIn) return standIn;
  if (final.base.kind === 'web' || final.base.kind === 'server') return undefined;

  const sources = withFilesOfFinal(own, situation);
  const relocation = new Relocation(final, workdir, dev, commandLine, {
    final: placements.of(final),
    dev: sources.placements,
  });
  const extracting = sources.runs.findLast(({ script }) => EXTRACTS_LAYERS.test(script));
  if (relocation.mergesFolders && !extracting) return undefined;
  const variables = variablesOfFinal(situation).flatMap(([name, value]) => {
    const paths = value.split(':').map((each) => (each.startsWith('/') && relocation.pathFor(each)?.path) || each);
    if (name !== 'PATH') return { name, value: paths.join(':'), isMoved: paths.join(':') !== value };
    const added = value.split(':').flatMap((folder) => relocation.pathFor(folder)?.path ?? []);
    const missing = added.filter((folder) => !searchPathOf(dev).includes(folder));
    return missing.length > 0 ? { name, value: [...missing, '$PATH'].join(':'), isMoved: true } : [];
  });
  // `odo deploy` passes the container's variables to the final stage, where the builder's paths would be wrong.
  const pick = (wanted: boolean): EnvVar[] =>
    variables.filter(({ isMoved }) => isMoved === wanted).map(({ name, value }) => ({ name, value }));
  const jar = extracting && EXTRACTS_LAYERS.exec(extracting.script)![1];
  const run = extracting
    ? { workingDir: extracting.workdir, commandLine: `java -jar ${jar}` }
    : { workingDir: relocation.workdir, commandLine: relocation.line(commandLine) };
  const steps = buildSteps(sources, (text) => EXTRACTS_LAYERS.test(text));
  return {
    sources,
    steps: [...(steps.length > 0 ? reinstallSteps(dev) : []), ...steps],
    run: { ...run, env: pick(true) },
    server: serverBehind(run.commandLine, projectAt(run.workingDir, sources, situation.project)),
    env: pick(false),
  };
}

/** No volume can be mounted at `/`. The sources get a folder of their own, and the commands follow them there. */
function awayFromTop(loop: Omit<Loop, 'mount'>, { placements }: Situation): Loop {
  const placeOf = (path: string): string | undefined => {
    const local = localAt(loop.sources.placements, path);
    const isSource = path === '/' || (local && placements.files.has(local));
    return isSource ? moved(path, '/', DEFAULT_MOUNT) : undefined;
  };
  const outputs = /(?<=^|\/)(dist|build|target)\//;
  const follow = <Line extends Loop['run']>(line: Line): Line => ({
    ...line,
    workingDir: placeOf(line.workingDir) ?? line.workingDir,
    commandLine: replacePaths(line.commandLine, (text) => {
      const path =
        text.startsWith('/') && text !== '/' && (placeOf(text) ?? (outputs.test(text) && DEFAULT_MOUNT + text));
      return path ? { path } : undefined;
    }),
  });
  return { ...loop, mount: DEFAULT_MOUNT, steps: loop.steps.map(follow), run: follow(loop.run) };
}

/** Nothing if only a new image can bring an edit into the container. */
export function loopOf(situation: Situation): Loop | undefined {
  const { final, dev, placements } = situation;
  const sources = sourcesFor(situation);
  if (!sources) return undefined;
  const found = final === dev ? ownLoop(situation, sources) : builderLoop(situation, sources);
  if (!found) return undefined;
  const whole = { ...found, steps: [...fixSteps(dev, found.sources, placements.files), ...found.steps] };
  const loop = isSystemFolder(sources.root) ? awayFromTop(whole, situation) : { ...whole, mount: sources.root };
  // A program that reads its files from a fixed place would not find them in the new one.
  const isFollowed = [loop.run.workingDir, loop.run.commandLine].some((text) => text.includes(DEFAULT_MOUNT));
  if (loop.mount !== sources.root && (!isFollowed || (!final.commandPosition && !situation.isGiven))) return undefined;
  return { ...loop, ...keepOutputsWithSources(loop.steps, loop.run, loop.mount, searchPathOf(dev)) };
}
