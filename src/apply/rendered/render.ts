/** Turns kustomizations and charts into ordinary manifests, so that the rest of a push or a deploy sees only those. */
import { type Context, step } from '../../base/context.js';
import { stringifyJson } from '../../base/json.js';
import type { Component } from '../../component/component.js';
import { manifestObjects } from '../../devfile/manifests.js';
import type { DevfileComponent, Manifest } from '../../devfile/model.js';
import { placedLike } from '../../devfile/places.js';
import { isAutomatic } from '../../devfile/query.js';
import { namedWorkload } from '../../devfile/workload.js';
import { ObjectSet } from '../../kube/object-set.js';
import { type KubeObject, refOf, TYPES } from '../../kube/object.js';
import { typesDefinedBy } from '../../kube/order.js';
import { type ConnectedComponent, openCluster } from '../../load/connect.js';
import { readObjects } from '../../objects/read.js';
import { Writer } from '../../objects/write.js';
import type { Platform } from '../../platform/platform.js';
import { movedToProject } from '../../render/base/in-project.js';
import { cachePath, readCached, renderKey, writeCached } from './cache.js';
import type { ChartPlace, Rendering } from './chart.js';
import { keepGeneratedValues } from './generated-values.js';
import { openRenderSource, type RenderSource } from './sources.js';

export interface RenderOptions {
  /** Writes nothing, on the platform or in the folder. */
  readOnly?: boolean;
  /** Renders even if no file has changed, since a remote base or chart may have. */
  again?: boolean;
}

const listText = (items: KubeObject[]): string => stringifyJson({ kind: 'List', items });

function withManifest(source: DevfileComponent, changes: Manifest): DevfileComponent {
  const { helm, ...rest } = source;
  const kind = source.openshift ? 'openshift' : 'kubernetes';
  const manifest = { ...(helm ? { deployByDefault: true } : source[kind]), ...changes, kustomization: undefined };
  return { ...rest, [kind]: placedLike(manifest, helm ?? source[kind] ?? {}) };
}

async function withRendered(
  context: Context,
  component: Component,
  render: (opened: RenderSource, name: string) => Promise<KubeObject[]>,
  isWanted: (source: DevfileComponent) => boolean = () => true,
): Promise<Component> {
  const sourceFiles = [...component.sourceFiles];
  const sourceFolders = [...(component.sourceFolders ?? [])];
  const components: DevfileComponent[] = [];
  for (const source of component.devfile.components ?? []) {
    const opened = isWanted(source) ? await openRenderSource(context, component, source) : undefined;
    if (!opened) {
      components.push(source);
      continue;
    }
    const inlined = listText(await render(opened, source.name));
    components.push(withManifest(source, { inlined, rendered: { release: opened.release } }));
    sourceFiles.push(...opened.files);
    sourceFolders.push(...opened.folders);
  }
  return { ...component, sourceFiles, sourceFolders, devfile: { ...component.devfile, components } };
}

/** Moves the manifests that hold the component's workload into the project, whichever namespace they name. */
function inProject(component: Component, namespace: string): Component {
  const named = namedWorkload(component.devfile);
  if (!named) return component;
  const components = component.devfile.components?.map((source) => {
    const { inlined, rendered } = source.kubernetes ?? source.openshift ?? {};
    if (!inlined || !/namespace["']?\s*:|Namespace/.test(inlined) || !isAutomatic(component.devfile, source))
      return source;
    const moved = movedToProject(named.ref, manifestObjects(source), namespace);
    return moved ? withManifest(source, { inlined: listText(moved), rendered: rendered ?? {} }) : source;
  });
  return { ...component, devfile: { ...component.devfile, components } };
}

/** As Helm does, it creates a definition that is missing, and never changes or deletes one. */
async function defineKinds(context: Context, platform: Platform, definitions: KubeObject[]): Promise<void> {
  const isServed = async (definition: KubeObject): Promise<boolean> =>
    (await Promise.all(typesDefinedBy(definition).map((type) => platform.serves(type)))).includes(true) ||
    !!(await platform.get(refOf(definition)));
  const served = await Promise.all(definitions.map(isServed));
  const missing = definitions.filter((_, index) => !served[index]);
  if (missing.length === 0) return;
  const writer = new Writer(platform, new ObjectSet(platform.namespace), { always: true, signal: context.signal });
  await step(context, `Defining ${missing.map(({ metadata }) => metadata.name).join(', ')}`, () =>
    writer.writeAll(context, missing),
  );
}

/** The stored Secrets and ConfigMaps know best: a deploy or another clone may have generated their values. */
async function withStoredValues(platform: Platform, { objects, generated = [] }: Rendering): Promise<KubeObject[]> {
  const holders = generated
    .flatMap(({ object }) => objects[object] ?? [])
    .filter(({ kind }) => kind === TYPES.secret.kind || kind === TYPES.configMap.kind);
  const stored = new ObjectSet(platform.namespace, await readObjects(platform, holders.map(refOf)));
  return keepGeneratedValues(objects, generated, (object) => stored.get(object));
}

async function renderCached(
  context: Context,
  { component, platform }: ConnectedComponent,
  { opened, name }: { opened: RenderSource; name: string },
  { readOnly, again }: RenderOptions,
): Promise<Rendering> {
  const { namespace } = platform;
  const path = cachePath(component.folder, name, platform.placeId);
  const key = renderKey(opened.settings, opened.files);
  const cached = readCached(path);
  if (cached?.key === key && !again) return cached;
  const place = async (): Promise<ChartPlace> => ({
    namespace,
    cluster: platform.can.useKubernetesApi ? await openCluster(context, namespace) : undefined,
  });
  const fresh = await step(context, `Rendering ${name}`, () => opened.render(place));
  const earlier = new ObjectSet(namespace, cached?.objects);
  const objects = keepGeneratedValues(fresh.objects, fresh.generated ?? [], (object) => earlier.get(object));
  if (!readOnly) writeCached(path, { ...fresh, objects, key });
  return { ...fresh, objects };
}

export async function renderForPush(
  context: Context,
  target: ConnectedComponent,
  options: RenderOptions = {},
): Promise<ConnectedComponent> {
  const { platform } = target;
  const component = await withRendered(context, target.component, async (opened, name) => {
    const rendering = await renderCached(context, target, { opened, name }, options);
    if (!options.readOnly && platform.can.useKubernetesApi)
      await defineKinds(context, platform, rendering.definitions ?? []);
    return withStoredValues(platform, rendering);
  });
  return { ...target, component: inProject(component, platform.namespace) };
}

async function renderOnce(opened: RenderSource, namespace: string): Promise<KubeObject[]> {
  return (await opened.render(() => Promise.resolve({ namespace }))).objects;
}

/** As `renderForPush`, for commands that reach no platform. */
export async function renderOffline(context: Context, component: Component): Promise<Component> {
  const namespace = component.project ?? 'default';
  return inProject(await withRendered(context, component, (opened) => renderOnce(opened, namespace)), namespace);
}

/** A deploy renders kustomizations anew, and leaves charts to Helm. */
export function renderForDeploy(context: Context, component: Component): Promise<Component> {
  return withRendered(
    context,
    component,
    (opened) => renderOnce(opened, 'default'),
    ({ helm }) => !helm,
  );
}
