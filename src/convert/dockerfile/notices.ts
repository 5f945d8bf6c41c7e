/** Names, each with its line, what a Dockerfile has and the devfile does not. */
import type { Findings } from '../../devfile/findings.js';
import { namesVariable } from '../as-text.js';
import { statementsOf } from '../shell-script.js';
import { productCopies } from './dev-stage.js';
import { isIn, isPattern } from './paths.js';
import type { Placements } from './placements.js';
import { purposeOf } from './purpose.js';
import type { Loop } from './situation.js';
import { isCopy, isRun, type Stage, stagesBehind, titleOf } from './stage.js';
import type { Instruction } from './syntax.js';

const UNHEEDED: Record<string, [message: string, hint?: string]> = {
  HEALTHCHECK: ['HEALTHCHECK is left out.', 'odo counts the application as serving once its port is open.'],
  STOPSIGNAL: ['STOPSIGNAL is left out: odo stops the application with SIGTERM.'],
  VOLUME: ['VOLUME is left out, so what is written there goes with the pod.', 'To keep it, run `odo storage create`.'],
};
/** Packages that a stage with a toolchain has anyway, or that a program in development does without. */
const USUAL_PACKAGES =
  /^(-.*|add|install|update|upgrade|clean|autoremove|ca-certificates|tzdata|tini|dumb-init|curl|wget|libc6-compat|libgcc|libstdc\+\+)$/;

export function reportUnheeded(final: Stage, findings: Findings): void {
  for (const { keyword, text, position } of final.remarks) {
    const notice = UNHEEDED[keyword];
    if (notice && !/^NONE$/i.test(text)) findings.warn(position, ...notice);
  }
}

/** The options of a devfile's image have no escape for `$NAME`. */
export function reportArguments(args: Record<string, string>, instructions: Instruction[], findings: Findings): void {
  for (const [name] of Object.entries(args).filter(([, value]) => namesVariable(value))) {
    const declaration = instructions.find(
      ({ keyword, text }) => keyword === 'ARG' && text.split(/[\s=]/).includes(name),
    );
    const message = `The value of the build argument ${name} has a $NAME, which each build fills in from your shell.`;
    const hint = `To keep it as text, write --build-arg=${name} alone in devfile.yaml, and set ${name} in your shell.`;
    findings.warn((declaration ?? instructions[0]!).position, message, hint);
  }
}

/** What would make the build fail, or copy something else than it seems to. */
export function reportBuildFaults(built: Stage, { files }: Placements, findings: Findings): void {
  const stages = stagesBehind(built);
  const steps = new Set(stages.flatMap((stage) => stage.steps));
  for (const { from, source, position } of [...steps].filter(isCopy)) {
    if (from) continue;
    if (files.matching(source).length === 0 && (!isPattern(source) || /\.[jw]ar$/.test(source))) {
      const hint = 'Make it before the first push, and check that .dockerignore does not list it.';
      findings.warn(position, `The build context has no ${source}, so the image cannot be built yet.`, hint);
    } else if (source === '.' && files.isFolder('node_modules')) {
      const message = "This copies your own node_modules over the image's.";
      findings.warn(position, message, 'Add node_modules to .dockerignore.');
    }
  }
  for (const { needsSecret, position } of [...steps].filter(isRun)) {
    const hint = "If it needs one, add `--secret` or `--ssh` to the image's `args` in devfile.yaml.";
    if (needsSecret) findings.warn(position, 'This step gets no secret from odo.', hint);
  }
  const unset = stages.filter(({ base }) => base.isUnknown).flatMap(({ unsetVariables }) => unsetVariables);
  for (const { name, position } of new Map(unset.map((each) => [each.name, each])).values()) {
    const hint = 'If the base image sets it, correct the paths in devfile.yaml.';
    findings.warn(position, `The Dockerfile does not set ${name}, so it counts as empty.`, hint);
  }
}

function reportStepsOfFinal(final: Stage, dev: Stage, placements: Placements, findings: Findings): void {
  const matters = (text: string): boolean => {
    const purpose = purposeOf(text);
    if (purpose !== 'packages') return purpose === 'build';
    return text
      .split(/\s+/)
      .slice(1)
      .some((each) => !USUAL_PACKAGES.test(each));
  };
  const hint = `If the application needs it, add it to ${titleOf(dev)}.`;
  for (const { script, position } of final.steps.filter((step) => !dev.steps.includes(step)).filter(isRun)) {
    if (!statementsOf(script).some(({ text }) => matters(text))) continue;
    findings.warn(position, 'The dev container lacks what this step does.', hint);
  }
  const behind = stagesBehind(dev);
  for (const { from, position } of productCopies(final, placements)) {
    if (behind.includes(from!)) continue;
    findings.warn(position, `The dev container lacks what ${titleOf(from!)} builds.`, hint);
  }
}

/** Where the dev container will differ from the image that the Dockerfile describes. */
export function reportDifferences(
  final: Stage,
  dev: Stage,
  loop: Loop,
  placements: Placements,
  findings: Findings,
): void {
  if (final !== dev && !loop.isStandIn) reportStepsOfFinal(final, dev, placements, findings);
  if (loop.mount) {
    const message = `No volume can be mounted at /, so edits go to ${loop.mount}, and the image's copies stay as they are.`;
    const hint =
      'If the application opens its files by absolute paths, add `WORKDIR /app` above this line, and convert again.';
    findings.warn(loop.sources.editable[0]?.copy.position, message, hint);
  }
  for (const { local, copy, isFolder } of loop.sources.editable) {
    if (isFolder || copy.from || copy.intoFolder || copy.source === local || isPattern(copy.destination)) continue;
    const message = `The sync takes ${local} for ${copy.source}, and will not follow a new name.`;
    findings.warn(copy.position, message, 'After a change of the version, correct dev.odo.push.path in devfile.yaml.');
  }
  if (loop.isStandIn && final.base.kind === 'web') {
    for (const { copy, local } of placements.of(final).filter(({ path }) => /\/(etc|conf)\//.test(path))) {
      const hint = 'If it passes requests on to another service, give the dev server the same proxy rules.';
      findings.warn(copy.position, `${loop.server?.name} serves in the dev container, so ${local} is not used.`, hint);
    }
  }
  for (const { from, position } of productCopies(dev, placements)) {
    const sharesSources = placements
      .of(from!)
      .some(({ local, isFolder }) => isFolder && loop.sources.editable.some((each) => isIn(each.local, local)));
    const message = `A source edit does not build ${titleOf(from!)} again.`;
    const hint = "Add the files that it builds to the image's dev.odo.when-changed list.";
    if (sharesSources) findings.warn(position, message, hint);
  }
  for (const { run, commandLine } of loop.steps) {
    if (!run || !/\b(pip[\d.]*|go|cargo|make) install\b/.test(commandLine)) continue;
    const hint = 'It fails where the container may not run as root. Run the program from its sources instead.';
    findings.warn(run.position, 'This step runs again after each edit, and writes outside the sources.', hint);
  }
}
