import { type Context, step, warn } from '../base/context.js';
import { buildImage, builtImages, isBuilt } from '../build/dev-images.js';
import { imageSources } from '../build/image-names.js';
import { patternsOf, WHEN_CHANGED } from '../devfile/file-patterns.js';
import type { DevfileCommand, DevfileComponent } from '../devfile/model.js';
import { taskOf } from '../devfile/tasks.js';
import type { ConnectedComponent } from '../load/connect.js';
import { retargetImages } from '../render/deploy/images.js';
import { withDevManifests } from './rendered/prepare.js';

async function applyManifest(
  context: Context,
  target: ConnectedComponent,
  source: DevfileComponent,
  command: DevfileCommand,
): Promise<void> {
  const [{ applyDevManifests }, { componentManifest, fillManifest, lookupIn }] = await Promise.all([
    import('../objects/manifests.js'),
    import('./templates.js'),
  ]);
  const images = builtImages(target);
  const lookup = lookupIn(target.component, command.attributes, {
    name: target.component.name,
    image: images[0]?.destination,
  });
  const objects = fillManifest(componentManifest(source), lookup).map(({ object }) => retargetImages(object, images));
  await step(context, `Applying ${source.name}`, () => applyDevManifests(context, target, objects));
}

/** Runs an `apply` command in dev mode, for a push, an event or `odo run`. */
export async function runApplyCommand(
  context: Context,
  target: ConnectedComponent,
  command: DevfileCommand,
  { keepCurrentImages = false } = {},
): Promise<void> {
  // A push has rendered its kustomizations already, but `odo run` has not.
  const task = taskOf((await withDevManifests(context, target, { readOnly: true })).component.devfile, command);
  if (task.kind === 'job') {
    const { runJob } = await import('./job.js');
    return runJob(context, target, command, { mode: 'Dev', finish: (job) => retargetImages(job, builtImages(target)) });
  }
  if (task.kind === 'manifest') return applyManifest(context, target, task.source, command);
  const image = imageSources(target.component).find(({ name }) => name === task.source.name);
  if (image && keepCurrentImages && patternsOf(task.source, WHEN_CHANGED) && (await isBuilt(target, image))) return;
  if (image) return buildImage(context, target, image);
  warn(context, `The command "${command.id}" is skipped: only \`odo deploy\` installs Helm charts.`, {
    position: target.component.locate(['commands', command.id]),
  });
}
