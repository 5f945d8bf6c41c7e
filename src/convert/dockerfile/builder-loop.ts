/** The inner loop in a stage that builds for the final one. */
import { posix } from 'node:path';
import type { EnvVar } from '../../devfile/model.js';
import { serverBehind } from '../commands.js';
import { searchPathOf } from './outputs.js';
import { pathOf } from './placements.js';
import { Relocation } from './relocate.js';
import { type Loop, type Situation, variablesOfFinal } from './situation.js';
import { projectAt, type Sources } from './sources.js';
import { buildSteps, reinstallSteps } from './steps.js';

/** Spring Boot's way to split a jar into layers. The jar itself runs just as well. */
const EXTRACTS_LAYERS = /\bjava -Djarmode=\w+ -jar (\S+) extract\b/;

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

/** Nothing if the final stage's command cannot run in the builder. */
export function builderLoop(situation: Situation, own: Sources): Loop | undefined {
  const { final, dev, placements, commandLine, workdir } = situation;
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
