/** Works out a Dockerfile's inner loop: where the sources go, and what an edit starts. */
import { serverBehind } from '../commands.js';
import { replacePaths } from '../shell-script.js';
import { builderLoop } from './builder-loop.js';
import { bundles, devServerLoop } from './dev-server.js';
import { productCopies } from './dev-stage.js';
import { keepOutputsWithSources, searchPathOf } from './outputs.js';
import { moved } from './paths.js';
import { localAt } from './placements.js';
import { isDependencyList } from './purpose.js';
import { type Loop, type Situation, toEnv } from './situation.js';
import { isSystemFolder, mountedSources, projectAt, type Sources, sourcesOf } from './sources.js';
import { buildSteps, fixSteps, reinstallSteps } from './steps.js';

const DEFAULT_MOUNT = '/projects';

function sourcesFor({ dev, placements, sourceMapping }: Situation): Sources | undefined {
  if (sourceMapping !== undefined) return mountedSources(dev, placements, sourceMapping);
  const copied = sourcesOf(dev, placements);
  if (copied?.hasCode || copied?.editable.some(({ isFolder }) => isFolder)) return copied;
  if (dev.base.kind === 'web' || productCopies(dev, placements).length > 0) return undefined;
  // A stage for development often copies only the dependency lists, and expects the sources to be mounted.
  const expectsMount = !isSystemFolder(dev.workdir) && placements.of(dev).some(({ local }) => isDependencyList(local));
  return expectsMount ? mountedSources(dev, placements, dev.workdir) : copied;
}

function ownLoop(situation: Situation, sources: Sources): Loop {
  const { dev, commandLine, workdir, movesServer } = situation;
  const project = projectAt(workdir, sources, situation.project);
  const server = serverBehind(commandLine, project, toEnv(dev.env));
  const standIn = (!server || movesServer) && devServerLoop(situation, sources);
  if (standIn) return standIn;
  const steps = buildSteps(sources, (text) => !!server?.port && bundles(text, project));
  const reinstall = steps.length > 0 ? reinstallSteps(dev) : [];
  return { sources, steps: [...reinstall, ...steps], run: { workingDir: workdir, commandLine }, server, env: [] };
}

/** No volume can be mounted at `/`. The sources get a folder of their own, and the commands follow them there. */
function awayFromTop(loop: Loop, { placements }: Situation): Loop {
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

/** Git refuses a repository in a folder of another user, as that of a volume is, and Go would then fail. */
function withoutVersionStamp(loop: Loop, { dev, placements }: Situation): Loop {
  if (!placements.files.has('.git') || /golang:1\.(\d|1[0-7])\b/.test(dev.image)) return loop;
  const unstamped = (line: string): string => line.replace(/\bgo build(?= |$)(?!.*-buildvcs)/g, '$& -buildvcs=false');
  return { ...loop, steps: loop.steps.map((step) => ({ ...step, commandLine: unstamped(step.commandLine) })) };
}

/** Nothing if only a new image can bring an edit into the container. */
export function loopOf(situation: Situation): Loop | undefined {
  const { final, dev, placements, isGiven } = situation;
  const sources = sourcesFor(situation);
  if (!sources) return undefined;
  let loop =
    final === dev
      ? ownLoop(situation, sources)
      : (devServerLoop(situation, sources) ?? builderLoop(situation, sources));
  if (!loop) return undefined;
  const steps = [...fixSteps(dev, loop.sources, placements.files), ...loop.steps];
  loop = withoutVersionStamp({ ...loop, steps }, situation);
  if (isSystemFolder(sources.root)) {
    loop = awayFromTop(loop, situation);
    // A base image's program reads its files from a fixed place.
    const isFollowed = [loop.run.workingDir, loop.run.commandLine].some((text) => text.includes(DEFAULT_MOUNT));
    if (!isFollowed || !(final.commandPosition ?? isGiven)) return undefined;
  }
  return { ...loop, ...keepOutputsWithSources(loop.steps, loop.run, loop.mount ?? sources.root, searchPathOf(dev)) };
}
