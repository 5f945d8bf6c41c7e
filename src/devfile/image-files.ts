import type { Devfile, DevfileComponent } from './model.js';
import { containersOf, mountsSources } from './query.js';

/** On a container: what its image has at the sources' path is there before the first sync. */
export const KEEP_IMAGE_FILES = 'dev.odo.keep-image-files';

export function keepsImageFiles({ attributes, container }: DevfileComponent): boolean {
  return attributes?.[KEEP_IMAGE_FILES] === true && !!container && mountsSources(container);
}

/** The image component whose files a container keeps, if the devfile builds that image. */
export function keptImage(devfile: Devfile): DevfileComponent | undefined {
  const name = containersOf(devfile).find(keepsImageFiles)?.container.image;
  return name === undefined ? undefined : devfile.components?.find(({ image }) => image?.imageName === name);
}
