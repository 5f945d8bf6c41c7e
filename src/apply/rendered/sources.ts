/** The kustomizations and charts of a devfile, each with what it reads and a way to render it. */
import { dirname, isAbsolute } from 'node:path';
import type { Context } from '../../base/context.js';
import { isHttpUrl } from '../../base/http.js';
import { chartRequests, locateChart } from '../../build/consent.js';
import type { Component } from '../../component/component.js';
import { requireConsent } from '../../component/consent.js';
import { resolveLocation } from '../../devfile/location.js';
import type { FolderListing } from '../../devfile/manifest-folder.js';
import { parseManifest } from '../../devfile/manifests.js';
import type { DevfileComponent, Helm } from '../../devfile/model.js';
import { admitFile } from '../../load/fetcher.js';
import type { ImageTarget } from '../../render/deploy/images.js';
import { lookupIn } from '../templates.js';
import { listChartFiles } from './chart-files.js';
import { type ChartPlace, renderChart, type Rendering } from './chart.js';
import { fillValues, planRelease, readValues, releaseName } from './helm.js';
import { findKustomizationFiles } from './kustomization-files.js';
import { buildKustomization } from './kustomize.js';

export interface RenderSource extends FolderListing {
  /** What the result depends on besides the files. */
  settings: unknown;
  release?: string;
  /** @param images are put into a chart's values, as a deploy does */
  render(place: () => Promise<ChartPlace>, images?: ImageTarget[]): Promise<Rendering>;
}

async function openKustomization(
  context: Context,
  component: Component,
  { name, kubernetes }: DevfileComponent,
  file: string,
): Promise<RenderSource> {
  const listing = await findKustomizationFiles(file, (path) => admitFile(context, path, component.devfilePath));
  const position = component.locate(['components', name, kubernetes ? 'kubernetes' : 'openshift', 'uri']);
  return {
    ...listing,
    settings: file,
    async render() {
      const text = await buildKustomization(context, { file, files: listing.files, position });
      return { objects: parseManifest(text, `the output of ${dirname(file)}`).map(({ object }) => object) };
    },
  };
}

async function openChart(
  context: Context,
  component: Component,
  source: DevfileComponent,
  { chart: written, values: stated, variables = {} }: Helm,
): Promise<RenderSource> {
  await requireConsent(context, component.folder, chartRequests(component, source.name, written));
  const chart = locateChart(component, written);
  const { files, folders } = isAbsolute(chart) ? listChartFiles(chart, component.folder) : { files: [], folders: [] };
  const valuesFile = typeof stated === 'string' ? resolveLocation(stated, component.devfilePath) : undefined;
  // A push replaces this name with that of the image that it has built.
  const image = component.devfile.components?.find((each) => each.image)?.image?.imageName;
  const lookup = lookupIn(component, variables, { name: component.name, image });
  const values = await readValues(context, component, source);
  const release = releaseName(component, source);
  return {
    files: valuesFile && !isHttpUrl(valuesFile) ? [...files, valuesFile] : files,
    folders,
    settings: [chart, release, fillValues(values, variables, lookup)],
    release,
    render: async (place, images) =>
      renderChart(
        context,
        await planRelease(context, component, source, { values, variables, lookup }),
        await place(),
        images,
      ),
  };
}

/** Asks for consent to what lies outside the repository. Returns nothing for a component that needs no rendering. */
export async function openRenderSource(
  context: Context,
  component: Component,
  source: DevfileComponent,
): Promise<RenderSource | undefined> {
  if (source.helm) return source.helm.deployByDefault ? openChart(context, component, source, source.helm) : undefined;
  const file = (source.kubernetes ?? source.openshift)?.kustomization;
  return file === undefined ? undefined : openKustomization(context, component, source, file);
}
