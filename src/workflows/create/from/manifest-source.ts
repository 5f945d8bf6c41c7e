/** Reads the objects of a manifest, a folder of them, a kustomization or a chart. */
import { readdirSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { openRenderSource } from '../../../apply/rendered/sources.js';
import { MAX_RELEASE_LENGTH } from '../../../apply/rendered/helm.js';
import type { Context } from '../../../base/context.js';
import { valueAt } from '../../../base/data.js';
import { type Position, UserError } from '../../../base/errors.js';
import { isFolder } from '../../../base/files.js';
import { imageNameFault } from '../../../base/image-name.js';
import { toDnsLabel } from '../../../base/names.js';
import { parseYaml } from '../../../base/yaml.js';
import { dockerfileIn } from '../../../build/dockerfile.js';
import { STACK_DEVFILE } from '../../../catalog/stack.js';
import { candidatesAmong } from '../../../convert/manifests/candidates.js';
import {
  CHART_FILE,
  holdsObjects,
  isChartFolder,
  kustomizationAt,
  listManifestFolder,
} from '../../../devfile/manifest-folder.js';
import { type LocatedObject, parseManifest, refuseDuplicates } from '../../../devfile/manifests.js';
import type { DevfileComponent } from '../../../devfile/model.js';
import { admitFile } from '../../../load/fetcher.js';
import { relativeFolder } from '../../../load/folder.js';
import { componentWithoutFiles } from '../../../load/without-files.js';
import type { ImageTarget } from '../../../render/deploy/images.js';
import { relativePosixPath } from '../../../sync/host.js';
import { readSource, type SourceRequest } from './request.js';

export interface ManifestSource {
  /** Refers to the user's files. */
  component: DevfileComponent;
  objects: LocatedObject[];
  /** For a chart: its objects as a deploy of this image would install them. */
  withImage?: (image: ImageTarget) => Promise<LocatedObject[]>;
}

const MAX_SEARCH_DEPTH = 3;
/** The usual names of the value that holds a chart's image. */
const IMAGE_VALUES = ['image.repository', 'image'];
/** Stands for the project while a chart is rendered, if the user has named none. */
const UNKNOWN_PROJECT = 'odo-project';

/** As a devfile in the request's folder refers to it. */
function referenceTo(path: string, { folder }: SourceRequest): string {
  const reference = relativePosixPath(folder, path);
  if (!reference.includes('{{')) return reference;
  throw new UserError(`A devfile cannot name ${reference}: it would take the braces for a variable.`, {
    hint: 'Rename it.',
  });
}

/** The output has no lines of its own, so its objects are placed at the start of `file`. */
async function render(
  context: Context,
  request: SourceRequest,
  source: DevfileComponent,
  file: string,
  images?: ImageTarget[],
): Promise<LocatedObject[]> {
  const { folder, name = 'app', project } = request;
  const component = { ...componentWithoutFiles(name, { context: folder }), devfilePath: join(folder, STACK_DEVFILE) };
  const opened = await openRenderSource(context, component, source);
  const rendering = await opened?.render(() => Promise.resolve({ namespace: project ?? UNKNOWN_PROJECT }), images);
  const locate = (): Position => ({ file, line: 1, column: 1 });
  return (rendering?.objects ?? []).map((object) => ({ object, locate }));
}

function lacksImage(objects: LocatedObject[]): boolean {
  return candidatesAmong(objects).some(({ container }) => imageNameFault(container.image));
}

async function readChart(
  context: Context,
  request: SourceRequest,
  chart: string,
  values?: string,
): Promise<ManifestSource> {
  const index = isFolder(chart) ? await readSource(context, request, join(chart, CHART_FILE)) : undefined;
  const stated = index && valueAt(parseYaml(index.text, index.file).value, ['name']);
  const name = typeof stated === 'string' ? stated : basename(chart).replace(/(-v?\d+\.\d.*)?\.tgz$/, '');
  const reference = referenceTo(chart, request);
  const helm = {
    // Without the dot, a path would also be a chart in a repository.
    chart: reference.startsWith('.') ? reference : `./${reference}`,
    values: values && referenceTo(values, request),
    release: toDnsLabel(request.name ?? name, MAX_RELEASE_LENGTH),
    deployByDefault: true,
  };
  const file = index?.file ?? chart;
  let component: DevfileComponent = { name: 'chart', helm };
  let objects = await render(context, request, component, file);
  // Some charts have no image of their own, and leave it to a pipeline.
  for (const key of dockerfileIn(request.folder) ? IMAGE_VALUES : []) {
    if (!lacksImage(objects)) break;
    const given = { name: 'chart', helm: { ...helm, variables: { [key]: helm.release } } };
    const rendered = await render(context, request, given, file).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
    });
    if (rendered && !lacksImage(rendered)) [component, objects] = [given, rendered];
  }
  // `.Release.Namespace` is whichever project the component is in.
  for (const { object } of objects) {
    if (object.metadata.namespace === (request.project ?? UNKNOWN_PROJECT)) delete object.metadata.namespace;
  }
  return { component, objects, withImage: (image) => render(context, request, component, file, [image]) };
}

function renderableBelow(folder: string, depth = MAX_SEARCH_DEPTH): string[] {
  const entries = depth > 0 ? readdirSync(folder, { withFileTypes: true }) : [];
  return entries
    .flatMap((entry) =>
      entry.isDirectory() && !/^(\.|node_modules$)/.test(entry.name) ? join(folder, entry.name) : [],
    )
    .flatMap((path) => (kustomizationAt(path) || isChartFolder(path) ? path : renderableBelow(path, depth - 1)));
}

async function readFolder(context: Context, request: SourceRequest): Promise<LocatedObject[]> {
  const { source, folder, findings } = request;
  await admitFile(context, source, join(folder, STACK_DEVFILE));
  const objects: LocatedObject[] = [];
  for (const path of listManifestFolder(source, join(folder, STACK_DEVFILE)).files) {
    const { text, file } = await readSource(context, request, path);
    if (holdsObjects(text)) objects.push(...parseManifest(text, file));
  }
  const others = renderableBelow(source)
    .map((path) => relativeFolder(path))
    .join(', ');
  if (objects.length === 0) {
    throw new UserError(`${relativeFolder(source)} has no YAML or JSON file with a Kubernetes object.`, {
      hint: others ? `Give --from one of its charts or kustomizations: ${others}.` : 'Check the value of --from.',
    });
  }
  if (others) findings.warn(undefined, `The charts and kustomizations in the folder are left out: ${others}.`);
  return refuseDuplicates(objects);
}

/** The chart beside or above a file that holds no objects, and so must hold values. */
function chartOfValues(path: string): string | undefined {
  return [dirname(path), dirname(dirname(path))].find(isChartFolder);
}

export async function readManifestSource(context: Context, request: SourceRequest): Promise<ManifestSource> {
  const { source } = request;
  if (isChartFolder(source) || source.endsWith('.tgz')) return readChart(context, request, source);
  const kustomization = kustomizationAt(source);
  const component = {
    name: 'manifests',
    kubernetes: { uri: referenceTo(kustomization ? dirname(kustomization) : source, request) },
  };
  if (kustomization) {
    const loaded = { ...component, kubernetes: { kustomization } };
    return { component, objects: await render(context, request, loaded, kustomization) };
  }
  if (isFolder(source)) return { component, objects: await readFolder(context, request) };

  const { text, file } = await readSource(context, request, source);
  const chart = chartOfValues(source);
  if (chart && [CHART_FILE, 'values.yaml'].includes(relative(chart, source))) return readChart(context, request, chart);
  if (chart && !/^kind:/m.test(text)) return readChart(context, request, chart, source);
  return { component, objects: parseManifest(text, file) };
}
