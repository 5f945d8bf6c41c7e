import { type Context, warn } from '../base/context.js';
import { isRecord, tryParseJson } from '../base/data.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { withFileLock } from '../base/lock.js';
import { shortHash } from '../base/names.js';
import { statePath } from '../base/state-paths.js';
import { patternsOf, WHEN_CHANGED } from '../devfile/file-patterns.js';
import { keptImage } from '../devfile/image-files.js';
import type { DevfileComponent } from '../devfile/model.js';
import { isAutomatic } from '../devfile/query.js';
import type { ConnectedComponent } from '../load/connect.js';
import { EngineCli } from '../platform/engine/cli.js';
import { type ImageTarget, mentionsImage, retargetImages } from '../render/deploy/images.js';
import { dockerfileOf, hashesOf } from './image-inputs.js';
import { type ImageSource, imageSources, nameImage } from './image-names.js';
import type * as KeptFiles from './kept-files.js';
import { stringifyJson } from '../base/json.js';

/** An image that a push built, and a hash of what it was built from. */
type BuiltImage = ImageTarget & { definition: string };

function recordPath({ component }: ConnectedComponent): string {
  return statePath(component.folder, 'images');
}

function keyOf({ platform }: ConnectedComponent, { name }: ImageSource): string {
  return `${platform.placeId}/${name}`;
}

/** Release 4.0.0 did not tell servers apart. Without a cluster the two keys are the same. */
function earlierKeyOf({ platform }: ConnectedComponent, { name }: ImageSource): string {
  return `${platform.name}/${platform.namespace}/${name}`;
}

/** A damaged record counts as empty, which only costs a build. */
function readRecord(target: ConnectedComponent): Record<string, BuiltImage | undefined> {
  const record = tryParseJson(readIfPresent(recordPath(target))?.toString() ?? '{}');
  return isRecord(record) ? (record as Record<string, BuiltImage>) : {};
}

function readBuilt(target: ConnectedComponent, source: ImageSource): BuiltImage | undefined {
  const record = readRecord(target);
  return record[keyOf(target, source)] ?? record[earlierKeyOf(target, source)];
}

function recordBuilt(target: ConnectedComponent, source: ImageSource, built: BuiltImage): void {
  withFileLock(recordPath(target), () => {
    const record = { ...readRecord(target), [earlierKeyOf(target, source)]: undefined, [keyOf(target, source)]: built };
    writeAtomically(recordPath(target), `${JSON.stringify(record)}\n`);
  });
}

/** An earlier record goes to the first server that is pushed to, so that no other takes its image for built. */
function adoptEarlierRecord(target: ConnectedComponent, source: ImageSource): void {
  const record = readRecord(target);
  const earlier = record[earlierKeyOf(target, source)];
  if (earlier && !record[keyOf(target, source)]) recordBuilt(target, source, earlier);
}

export function builtImages(target: ConnectedComponent): ImageTarget[] {
  return imageSources(target.component).flatMap((source) => {
    const built = readBuilt(target, source);
    return built && built.declared === source.image.imageName ? built : [];
  });
}

/** Loads only for the image whose files a container keeps. */
async function keptFiles(
  { component }: ConnectedComponent,
  { name }: ImageSource,
): Promise<typeof KeptFiles | undefined> {
  return keptImage(component.devfile)?.name === name ? import('./kept-files.js') : undefined;
}

async function definitionOf(target: ConnectedComponent, source: ImageSource): Promise<string> {
  const [{ component }, { name, image }] = [target, source];
  const path = dockerfileOf(component, image);
  const dockerfile = path === undefined ? undefined : readIfPresent(path);
  const definition = [image, component.name, component.preferences.imageRegistry, dockerfile?.toString()];
  definition.push(...((await keptFiles(target, source))?.keptBuild(component)?.readRules() ?? []));
  const patterns = patternsOf(component.devfile.components?.find((each) => each.name === name) ?? {}, WHEN_CHANGED);
  return shortHash(JSON.stringify(patterns ? [definition, await hashesOf(component, patterns)] : definition), 16);
}

export async function isBuilt(target: ConnectedComponent, source: ImageSource): Promise<boolean> {
  adoptEarlierRecord(target, source);
  return readBuilt(target, source)?.definition === (await definitionOf(target, source));
}

/** An image that was built may since have been removed from the engine, as by `system prune`. */
async function isPruned(target: ConnectedComponent, source: ImageSource): Promise<boolean> {
  const [engine, built] = [target.platform.can.runImagesFrom, readBuilt(target, source)];
  return !!engine && !!built && !(await new EngineCli(engine).imageId(built.destination));
}

/** For a cluster the image is pushed. An engine runs it from its own store, by id, so that a rebuild is a change. */
export async function buildImage(context: Context, target: ConnectedComponent, source: ImageSource): Promise<void> {
  const { component, platform } = target;
  if (!platform.can.runImages) {
    warn(context, `The image "${source.name}" is not built: the local platform runs no images.`);
    return;
  }
  const [{ Builders }, { prepareBuild, runBuild }, { buildForNodes }] = await Promise.all([
    import('./builders.js'),
    import('./builds.js'),
    import('./architecture.js'),
  ]);
  const push = !platform.can.runImagesFrom;
  const where = { ...component, project: platform.namespace };
  const builders = new Builders(context, where, { named: platform.can.runImagesFrom, mode: 'Dev' });
  const definition = await definitionOf(target, source);
  const planned = await nameImage(component, source, { push, internalRegistry: () => builders.internalRegistry() });
  const build = await prepareBuild(context, component, planned, { push, builders });
  const recordFiles = (await keptFiles(target, source))?.listImageFiles(target);
  await runBuild(context, await buildForNodes(context, platform, build));
  recordFiles?.();

  const { declared, destination, digest, id } = planned;
  recordBuilt(target, source, { declared, destination: id ?? destination, digest, definition });
}

async function retargetComponent(source: DevfileComponent, images: ImageTarget[]): Promise<DevfileComponent> {
  if (source.container) {
    const { image } = retargetImages({ image: source.container.image }, images);
    return { ...source, container: { ...source.container, image } };
  }
  const kind = source.kubernetes ? 'kubernetes' : 'openshift';
  if (!source[kind]) return source;
  const { manifestObjects } = await import('../devfile/manifests.js');
  const objects = manifestObjects(source);
  if (!images.some((image) => mentionsImage(objects, image))) return source;
  const inlined = stringifyJson({ kind: 'List', items: retargetImages(objects, images) });
  return { ...source, [kind]: { ...source[kind], inlined } };
}

/**
 * Builds the images that no command has to ask for, when their definition has changed. Returns the component
 * with its containers and automatic manifests pointing at what was built.
 */
export async function buildAutomaticImages(context: Context, target: ConnectedComponent): Promise<ConnectedComponent> {
  const { component } = target;
  const { devfile } = component;
  const automatic = devfile.components?.filter((source) => isAutomatic(devfile, source)) ?? [];
  for (const source of imageSources(component).filter(({ name }) => automatic.some((each) => each.name === name))) {
    if (!(await isBuilt(target, source)) || (await isPruned(target, source))) await buildImage(context, target, source);
  }
  return withBuiltImages(target);
}

/** The component with its containers and automatic manifests pointing at the images that a push has built. */
export async function withBuiltImages(target: ConnectedComponent): Promise<ConnectedComponent> {
  const { component } = target;
  const { devfile } = component;
  const images = builtImages(target);
  if (images.length === 0) return target;
  const components = await Promise.all(
    (devfile.components ?? []).map(async (source) =>
      source.container || isAutomatic(devfile, source) ? retargetComponent(source, images) : source,
    ),
  );
  return { ...target, component: { ...component, devfile: { ...devfile, components } } };
}
