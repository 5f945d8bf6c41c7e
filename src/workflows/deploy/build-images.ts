import type { Context } from '../../base/context.js';
import { type ComponentQuery, loadComponent } from '../../load/component.js';
import { Builders } from '../../build/builders.js';
import { type ImageReport, prepareBuild, type PreparedBuild, reportImage, runBuild } from '../../build/builds.js';
import { imageSources, implicitImage, nameImage, refuseSharedTag } from '../../build/image-names.js';

export interface BuildImagesOptions extends ComponentQuery {
  push?: boolean;
  tag?: string;
  credentials?: string;
  builder?: string;
}

/** Builds every image component, or the folder's Dockerfile if there is none. */
export async function buildImages(context: Context, options: BuildImagesOptions): Promise<ImageReport[]> {
  const { push = false, tag, credentials } = options;
  const component = await loadComponent(context, options);
  const declared = imageSources(component);
  const sources = declared.length > 0 ? declared : [implicitImage(component)];
  refuseSharedTag(sources, tag);

  const builders = new Builders(context, component, { named: options.builder, mode: 'Deploy' });
  const builds: PreparedBuild[] = [];
  for (const source of sources) {
    const planned = await nameImage(component, source, {
      tag,
      push,
      internalRegistry: () => builders.internalRegistry(),
    });
    builds.push(await prepareBuild(context, component, planned, { push, credentials, builders }));
  }
  for (const build of builds) await runBuild(context, build);
  return builds.map(reportImage);
}
