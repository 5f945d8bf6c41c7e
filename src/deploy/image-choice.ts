import { componentManifest, IMAGE_PLACEHOLDER, type TemplateSource } from '../apply/templates.js';
import { childOf } from '../base/data.js';
import { UserError } from '../base/errors.js';
import {
  alphaSetting,
  DOCKERFILE_KEY,
  type ImageSource,
  imageSources,
  implicitImage,
  refuseSharedTag,
} from '../build/image-names.js';
import type { Component } from '../component/component.js';
import { manifestObjects } from '../devfile/manifests.js';
import type { DevfileComponent } from '../devfile/model.js';
import { containersOf, isAutomatic } from '../devfile/query.js';
import type { ApplyTask } from '../devfile/tasks.js';
import { namedWorkload } from '../devfile/workload.js';
import { splitOffWorkload } from '../render/base/own-workload.js';
import { mentionsImage } from '../render/deploy/images.js';

/** The parts of the devfile that decide which images a deploy builds. */
export interface ImageInputs {
  tasks: ApplyTask[];
  alpha?: TemplateSource;
  /** The values of each Helm chart. */
  values: Map<DevfileComponent, TemplateSource>;
}

const NAMES_IMAGE = new RegExp(`\\{\\{\\s*\\.?${IMAGE_PLACEHOLDER}\\s*\\}\\}`);

function awaitsImage({ devfile }: Component, { tasks, alpha, values }: ImageInputs): boolean {
  if (childOf(devfile.variables, IMAGE_PLACEHOLDER) !== undefined) return false;
  const texts = tasks.map((task) => {
    if (task.kind === 'job' || childOf({ ...task.source.helm?.variables, ...task.attributes }, IMAGE_PLACEHOLDER))
      return '';
    return (values.get(task.source) ?? componentManifest(task.source)).text;
  });
  return [alpha?.text ?? '', ...texts].some((text) => NAMES_IMAGE.test(text));
}

function isUsedBy(document: unknown, { image: { imageName } }: ImageSource): boolean {
  return imageName !== undefined && mentionsImage(document, { declared: imageName, destination: imageName });
}

function runsApplication(task: ApplyTask, candidates: ImageSource[]): boolean {
  if (task.kind !== 'manifest') return task.kind !== 'image';
  return !task.automatic || candidates.some((source) => isUsedBy(manifestObjects(task.source), source));
}

/** Whether the dev pod stands in for a workload that the deploy applies. A chart is not rendered yet, and may have it. */
function shipsWorkload({ devfile }: Component, tasks: ApplyTask[]): boolean {
  const named = namedWorkload(devfile);
  return tasks.some((task) => {
    if (!named || task.kind === 'job' || !isAutomatic(devfile, task.source)) return false;
    return task.source.helm?.deployByDefault ?? splitOffWorkload(named.ref, manifestObjects(task.source)).workload;
  });
}

export interface ImageChoice {
  /** The image components that the deploy builds. */
  declared: ImageSource[];
  /** The folder's Dockerfile, if the application needs an image and no component describes one. */
  implicit?: ImageSource;
  /** The application's image. */
  main?: ImageSource;
  /** Nothing in the devfile runs the application, so odo generates a manifest for it. */
  derives: boolean;
}

/** Decides from the devfile alone which images a deploy builds, and whether it needs a generated manifest. */
export function chooseImages(component: Component, inputs: ImageInputs, tag?: string): ImageChoice {
  const { tasks, alpha } = inputs;
  const tasksFor = ({ name }: ImageSource): ApplyTask[] =>
    tasks.filter((task) => task.kind === 'image' && task.source.name === name);
  const named = imageSources(component).filter((source) => tasksFor(source).length > 0);
  const containers = containersOf(component.devfile);
  // An automatic image that a dev container runs is not the application's image.
  const notForDev = named.filter(
    (source) =>
      tasksFor(source).some((task) => !('automatic' in task && task.automatic)) || !isUsedBy(containers, source),
  );
  // The dev pod of a workload may run the application's own image. If it has another, only a Job needs that.
  const hasWorkload = shipsWorkload(component, tasks);
  const candidates = hasWorkload && notForDev.length === 0 ? named : notForDev;
  const declared = hasWorkload && !tasks.some(({ kind }) => kind === 'job') ? candidates : named;

  const awaited = awaitsImage(component, inputs);
  const hasOnlyManifests = containers.length + candidates.length === 0 && tasks.length > 0;
  const derives =
    !alpha && !awaited && !hasOnlyManifests && !hasWorkload && !tasks.some((task) => runsApplication(task, candidates));
  const needsImage = derives || awaited || alphaSetting(component, DOCKERFILE_KEY) !== undefined;
  const implicit = candidates.length === 0 && needsImage ? implicitImage(component) : undefined;
  const main = implicit ?? candidates[0];
  refuseSharedTag(candidates, tag);
  if (tag !== undefined && !main) {
    throw new UserError('--tag names the image to build, but this deploy builds none.', {
      hint: `Add an \`image\` component, or write {{.${IMAGE_PLACEHOLDER}}} in the manifest to have ./Dockerfile built.`,
    });
  }
  return { declared, implicit, main, derives };
}
