/** Renders a chart for a push, which applies its objects itself and makes no release. */
import type { Context } from '../../base/context.js';
import { ConnectionError } from '../../base/errors.js';
import type { Cluster } from '../../cluster/cluster.js';
import type { KubeObject } from '../../kube/object.js';
import { HOOK_ANNOTATION } from '../../objects/release-objects.js';
import { withEncodedData } from '../../render/config-version.js';
import type { ImageTarget } from '../../render/deploy/images.js';
import { findGeneratedValues, type GeneratedValue } from './generated-values.js';
import { helm, parseReleaseObjects, type Release, valuesText } from './helm.js';

export interface Rendering {
  objects: KubeObject[];
  /** From the chart's `crds/`. */
  definitions?: KubeObject[];
  generated?: GeneratedValue[];
}

export interface ChartPlace {
  namespace: string;
  /** Supplies `.Capabilities`. */
  cluster?: Cluster;
}

/** An install's hooks, such as a migration, are applied as ordinary objects. Tests and other hooks are not. */
function isForPush({ metadata }: KubeObject): boolean {
  const events = metadata.annotations?.[HOOK_ANNOTATION];
  return events === undefined || /-(install|upgrade)\b/.test(events);
}

async function capabilityFlags({ api, discovery }: Cluster): Promise<string[]> {
  const [{ gitVersion }, { groups }] = await Promise.all([
    api.json<{ gitVersion: string }>('/version'),
    api.json<{ groups: { versions: { groupVersion: string }[] }[] }>('/apis'),
  ]);
  const versions = ['v1', ...groups.flatMap((group) => group.versions.map(({ groupVersion }) => groupVersion))];
  const resources = await Promise.all(
    versions.map((version) =>
      discovery.resources(version).catch((error: unknown) => {
        // An aggregated API that is down must not stop a push.
        if (error instanceof ConnectionError) return [];
        throw error;
      }),
    ),
  );
  const kinds = resources.flat().map(({ apiVersion, kind }) => `${apiVersion}/${kind}`);
  return [`--kube-version=${gitVersion}`, `--api-versions=${[...versions, ...kinds].join(',')}`];
}

/** Helm does not reach the cluster: it would refuse objects that a push made, and those of kinds not yet defined. */
export async function renderChart(
  context: Context,
  release: Release,
  { namespace, cluster }: ChartPlace,
  images: readonly ImageTarget[] = [],
): Promise<Required<Rendering>> {
  const { name, chart, path, position } = release;
  const capabilities = cluster ? await capabilityFlags(cluster) : [];
  const render = async (...flags: string[]): Promise<KubeObject[]> => {
    const words = ['template', '--skip-tests', ...capabilities, ...flags, '--values=-', '--', name, path];
    const options = { what: `render the chart ${chart}`, input: valuesText(release, images), position, chart: path };
    const objects = parseReleaseObjects(await helm(context, namespace, words, options), release);
    return objects.filter(isForPush).map(withEncodedData);
  };
  const [objects, second] = await Promise.all([render(), render('--include-crds')]);
  const definitions = second.splice(0, second.length - objects.length);
  return { objects, definitions, generated: findGeneratedValues(objects, second) };
}
