/** Chooses the stage whose image becomes the dev container. */
import { posix } from 'node:path';
import { isIn, isPattern } from './paths.js';
import { localAt, type Placements } from './placements.js';
import { isInDependencies } from './purpose.js';
import { sourcesOf } from './sources.js';
import { type Copy, hasShell, isCopy, type Stage, type Stages } from './stages.js';
import { buildSteps } from './steps.js';

const DEV_STAGE = /^(dev|develop|development|local)([-_]?(stage|env))?$/;

/** A stage that its author made for development, and that says how it starts. */
export function namedDevStage(stages: Stages): Stage | undefined {
  const candidates = stages.names.filter((name) => DEV_STAGE.test(name)).map((name) => stages.target(name));
  return candidates.find((stage) => hasShell(stage) && stage.commandPosition);
}

/** Whether a `COPY --from` takes something that a step has made from the sources. */
export function copiesProduct({ from, source }: Copy, placements: Placements): boolean {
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

/** The stage that builds what the final one runs. Nothing if the final stage runs sources that it has itself. */
export function builderOf(final: Stage, placements: Placements, commandLine: string): Stage | undefined {
  const words = commandLine.split(/[\s'":=]+/).filter(Boolean);
  const copies = productCopies(final, placements).filter(({ from }) => hasShell(from!));
  const paths = words.filter((each) => !each.startsWith('-')).map((each) => posix.resolve(final.workdir, each));
  const isStarted = ({ source, destination, intoFolder }: Copy): boolean => {
    const name = posix.basename(intoFolder ? source : destination);
    const place = intoFolder ? posix.join(destination, name) : destination;
    return words.includes(name) || paths.some((path) => isIn(path, place));
  };
  const ofSameLanguage = ({ from }: Copy): boolean => !!final.base.stack && from!.base.stack === final.base.stack;
  const started = copies.findLast(isStarted) ?? copies.findLast(ofSameLanguage);
  if (started) return started.from;

  // Such as Django with a bundle of scripts from a Node.js stage.
  const own = sourcesOf(final, placements)?.editable.some(
    ({ local, isFolder }) => isFolder || /\.(py|rb|php|js)$/.test(local),
  );
  const runsOwnSources = own && (final.base.kind === 'language' || /^php/.test(posix.basename(final.image)));
  if (runsOwnSources && hasShell(final) && !copies.some(({ from }) => from!.image === final.image)) return undefined;
  // A front end's stage rarely makes the program.
  const builder = (copies.findLast(({ from }) => from!.base.stack !== 'nodejs') ?? copies.at(-1))?.from;
  if (builder ?? hasShell(final)) return builder;
  // Nothing is built, and the stage that installed the packages can run them too.
  const others = final.steps.filter(isCopy).flatMap(({ from }) => (from && hasShell(from) ? from : []));
  return others.findLast((stage) => sourcesOf(stage, placements)) ?? others.findLast(({ base }) => base.kind);
}
