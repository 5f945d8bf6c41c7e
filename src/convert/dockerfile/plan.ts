/** Decides how edits reach the container: by a sync, or by a new image. */
import { UserError } from '../../base/errors.js';
import type { Findings } from '../../devfile/findings.js';
import { PUSH_PATH } from '../../devfile/local-inputs.js';
import type { Container, DevfileCommand } from '../../devfile/model.js';
import { shieldFromExpansion } from '../../kube/pod-spec.js';
import { assembleCommands, IDLE } from '../commands.js';
import { loopOf } from './loop.js';
import { reportDifferences } from './notices.js';
import type { Loop, Situation } from './situation.js';
import { hasShell, type Stage, titleOf } from './stage.js';
import { pushPaths, rebuildPatterns } from './sync-rules.js';

/** The part of a devfile that depends on how edits reach the container. */
export interface Plan {
  stage: Stage;
  rebuildOn: string[];
  container: Partial<Container>;
  keepsImageFiles?: boolean;
  commands: DevfileCommand[];
  reasons: string[];
}

/** What a Compose file or a dev container says of the command. */
export interface Overrides {
  /** Also drops the image's CMD. */
  entrypoint?: string[];
  command?: string[];
  /** The container runs no command, and is the target stage as it is. */
  idle?: boolean;
}

const ALTERNATIVES = new Intl.ListFormat('en-GB', { type: 'disjunction' });

const shielded = (text: string): string => (/\$[($]/.test(text) ? shieldFromExpansion(text) : text);

function refuseWithoutShell({ image, position }: Stage): never {
  throw new UserError(`${image} has no shell (sh), which odo needs to sync files and run commands.`, {
    position,
    hint: 'Build in an earlier stage that has one, or use a variant of the image that does, such as its debug tag.',
  });
}

/** The image runs by itself, and is built again when one of its files changes. */
function rebuildingPlan({ final, placements }: Situation, build: Overrides): Plan {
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
  const { sources, run, server, mount = sources.root } = loop;
  const steps = loop.steps.map(({ run: _, ...line }) => line);
  const { commands, reasons } = run.commandLine ? assembleCommands(run, steps, server) : { commands: [], reasons: [] };
  const paths = pushPaths(sources, placements.files).map(([local, remote]) => [PUSH_PATH + local, remote]);
  Object.assign(commands.at(-1)?.attributes ?? {}, Object.fromEntries(paths));
  const env = loop.env.map(({ name, value }) => ({ name, value: shielded(value) }));
  const rebuildOn = rebuildPatterns(dev, placements, sources);
  const names = rebuildOn.slice(0, 4).map((pattern) => pattern.replace(/^\//, ''));
  const listed = ALTERNATIVES.format(['the Dockerfile', ...names, ...(rebuildOn.length > 4 ? ['others'] : [])]);
  return {
    stage: dev,
    rebuildOn,
    container: { sourceMapping: mount, args: run.commandLine ? undefined : IDLE, env },
    keepsImageFiles: true,
    commands,
    reasons: [
      `Syncs the sources to ${mount}${loop.mount ? '' : ', and keeps what the image has there'}.`,
      ...reasons,
      `Builds the image again after an edit of ${listed}.`,
    ],
  };
}

export function choosePlan(situation: Situation, build: Overrides, findings: Findings): Plan {
  const { final, dev, commandLine, placements } = situation;
  const { base, image, position } = final;
  if (!hasShell(dev)) refuseWithoutShell(dev);
  if (dev !== final && !dev.name) {
    const message = 'This stage has the toolchain, but no name by which it could be built as the dev container.';
    const hint = 'Add `AS build` to this line, and convert again.';
    if (!hasShell(final)) throw new UserError(message, { position: dev.position, hint });
    findings.warn(dev.position, message, hint);
    return rebuildingPlan(situation, build);
  }
  const isOwnProgram = base.kind === 'service' || (base.isUnknown && !commandLine && final === dev);
  const loop = isOwnProgram && !build.idle ? undefined : loopOf(situation);
  if (!loop) {
    if (build.idle) return { stage: final, rebuildOn: [], container: { args: IDLE }, commands: [], reasons: [] };
    if (final !== dev) {
      const message = `This stage's command cannot run in ${titleOf(dev)}, so each edit builds the image again.`;
      findings.warn(position, message, 'For faster edits, add a stage named "dev" that builds and serves.');
    } else if (base.isUnknown && !commandLine && placements.of(final).length > 0) {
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
