/** Chooses the stage whose image becomes the dev container. */
import { posix } from 'node:path';
import { programsBehind, textOf } from '../../catalog/fit/programs.js';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import { scriptsOf } from '../../catalog/fit/reloading.js';
import { isIn, isPattern } from './paths.js';
import { localAt, type Placements } from './placements.js';
import { isInDependencies } from './purpose.js';
import { sourcesOf } from './sources.js';
import { type Copy, hasShell, isCopy, type Stage } from './stage.js';
import type { Stages } from './stages.js';
import { buildSteps } from './steps.js';

const DEV_STAGE = /^(dev|develop|development|local)([-_]?(stage|env))?$/;

/** A stage that its author made for development, and that says how it starts. */
export function namedDevStage(stages: Stages): Stage | undefined {
  const candidates = stages.names.filter((name) => DEV_STAGE.test(name)).map((name) => stages.target(name));
  return candidates.find((stage) => hasShell(stage) && stage.commandPosition);
}

/** Whether a `COPY --from` takes something that a step has made from the sources. */
function copiesProduct({ from, source }: Copy, placements: Placements): boolean {
  if (!from || isInDependencies(source) || /^\/(etc|usr\/share)\/(?!nginx)/.test(source)) return false;
  const sources = sourcesOf(from, placements);
  const runs = sources ? buildSteps(sources) : [];
  const local = localAt(placements.of(from), source);
  const { files } = placements;
  const isOutput = local && /(^|\/)(dist|build|out|target|bin)(\/|$)/.test(local);
  const holdsOutput = runs.some(({ workingDir }) => isIn(workingDir, source)) || isOutput;
  if (local && files.matching(local).length > 0 && !holdsOutput && !isPattern(local)) return false;
  return runs.length > 0 || productCopies(from, placements).length > 0;
}

const found = new WeakMap<Stage, Copy[]>();

export function productCopies(stage: Stage, placements: Placements): Copy[] {
  const copies = found.get(stage) ?? stage.steps.filter(isCopy).filter((copy) => copiesProduct(copy, placements));
  found.set(stage, copies);
  return copies;
}

/** Whether a stage that has an interpreter runs code which it takes from the project, and which no other stage builds. */
function runsOwnSources(final: Stage, builders: Stage[], placements: Placements): boolean {
  const sources = sourcesOf(final, placements);
  const interprets = final.base.kind === 'language' || final.base.isUnknown || /(^|\/)php:/.test(final.image);
  if (!sources?.hasCode || !interprets || !hasShell(final)) return false;
  const own = sources.editable.filter(({ copy }) => !copy.from);
  const buildsThem = (builder: Stage): boolean =>
    builder.base.stack === final.base.stack &&
    !!sourcesOf(builder, placements)?.editable.some(({ local }) => own.some((each) => isIn(each.local, local)));
  return own.length > 0 && !builders.some(buildsThem);
}

/** The stage that builds what the final one runs. Nothing if the final stage can take the sources itself. */
export function builderOf(
  final: Stage,
  placements: Placements,
  commandLine: string,
  project: ProjectFolder,
): Stage | undefined {
  const lines = [commandLine, ...programsBehind(commandLine, scriptsOf(project)).map(textOf)];
  const words = lines.flatMap((line) => line.split(/[\s'":=]+/)).filter((each) => /^[^-]/.test(each));
  const paths = words.map((each) => posix.resolve(final.workdir, each));
  const isStarted = ({ source, destination, intoFolder }: Copy): boolean => {
    const name = posix.basename(intoFolder ? source : destination);
    const place = intoFolder ? posix.join(destination, name) : destination;
    return words.includes(name) || paths.some((path) => isIn(path, place));
  };
  const copies = productCopies(final, placements).filter(({ from }) => hasShell(from!));
  const builders = copies.map(({ from }) => from!);
  const started = copies.findLast(isStarted)?.from;
  if (started) return started;
  // Such as Django, with a bundle of scripts from a Node.js stage.
  if (runsOwnSources(final, builders, placements)) return undefined;
  const { stack } = final.base;
  const builder =
    builders.findLast(({ base }) => stack && base.stack === stack) ??
    // A front end's stage rarely makes the program.
    builders.findLast(({ base }) => base.stack !== 'nodejs') ??
    builders.at(-1);
  if (builder ?? hasShell(final)) return builder;
  // Nothing is built, and the stage that installed the packages can run them too.
  const others = final.steps.filter(isCopy).flatMap(({ from }) => (from && hasShell(from) ? from : []));
  return others.findLast((stage) => sourcesOf(stage, placements)) ?? others.findLast(({ base }) => base.kind);
}
