import type { DataPath } from '../base/data.js';
import { type Position, UserError } from '../base/errors.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import { fitName } from '../base/names.js';
import type { DevfileCommand, DevfileComponent } from '../devfile/model.js';
import { selectCommand } from '../devfile/query.js';
import { hasLateTemplates, MANIFEST_KEY, unusedVariables } from '../devfile/unused-variables.js';
import { deployedHosts, renderDerived } from '../render/deploy/derived.js';
import { deployName, isolateFromDev, labelAsDeployed, withDeployedPods } from '../render/deploy/isolation.js';
import { renderJob } from '../render/deploy/job.js';
import { type PlaceholderLookup, placeholderNames } from '../render/deploy/placeholders.js';
import { partitionManifests } from '../services/render/manifests.js';
import { secretParametersOf } from '../services/render/record.js';
import { declaredUrls } from '../render/urls.js';
import { readHostFacts, warnOfClash } from '../objects/hosts.js';
import { listDevObjects } from '../objects/read.js';
import { silenced, warnOfEach, type Context } from '../base/context.js';
import type { PreparedBuild } from '../build/builds.js';
import { renderChart } from '../apply/rendered/chart.js';
import type { Component } from '../component/component.js';
import { namedWorkload } from '../devfile/workload.js';
import { HOOK_ANNOTATION } from '../objects/release-objects.js';
import { splitOffWorkload } from '../render/base/own-workload.js';
import { planRelease, readValues, type Release } from '../apply/rendered/helm.js';
import { renderRelease } from './helm.js';
import { alphaSetting } from '../build/image-names.js';
import { type ImageOptions, type ImagePlan, planImages } from './image-plan.js';
import { flattenSequence, mapSequence, outlineDeploy, type Sequence } from './outline.js';
import type { ApplyTask } from '../devfile/tasks.js';
import { gatherPodFacts } from '../apply/pod-facts.js';
import type { DeployTarget } from './target.js';
import {
  componentManifest,
  fillManifest,
  lookupIn,
  type ManifestSource,
  referencedFile,
  type TemplateSource,
} from '../apply/templates.js';

export interface PlannedObject {
  /** As the manifest has it, with its placeholders filled in. */
  object: KubeObject;
  locate?: (path?: DataPath) => Position;
  /** No command applies it, so a push applies it too. */
  automatic?: boolean;
  /** Its manifest holds the workload that the dev pod stands in for. The deploy takes it over from a push. */
  isApplication?: boolean;
}

export type DeployStep =
  | { kind: 'image'; build: PreparedBuild }
  | { kind: 'objects'; title: string; objects: PlannedObject[] }
  /** `objects` is a preview. `derive` renders the real ones, once the links have their data. */
  | { kind: 'derived'; objects: PlannedObject[]; derive: () => Promise<KubeObject[]> }
  /** `isPushed`: a push applies the chart too. `isNamed`: the devfile names the release, which may be someone else's. */
  | { kind: 'helm'; release: Release; preview: KubeObject[]; isPushed?: boolean; isNamed?: boolean }
  | { kind: 'job'; command: DevfileCommand; preview: KubeObject };

export interface DeployPlan {
  steps: Sequence<DeployStep>;
  images: ImagePlan;
  /** The objects of every step, with the pull Secrets and ImageStreams. */
  objects: PlannedObject[];
  /** The workload that the dev pod stands in for, if the deploy applies it. */
  workload?: KubeObject;
  /** Adds labels and image references just before an object is applied, when the images' digests are known. */
  finish<T extends KubeObject>(object: T): T;
}

interface Planning {
  context: Context;
  target: DeployTarget;
  images: ImagePlan;
  lookup: (given?: Record<string, unknown>) => PlaceholderLookup;
  values: Map<DevfileComponent, TemplateSource>;
}

/** The value of `COMPONENT_NAME`. It gets a suffix if odo 2.0 gave the dev objects the component's bare name. */
async function nameForManifests({ platform, component }: DeployTarget): Promise<string> {
  const dev = await listDevObjects(platform, component, [TYPES.deployment, TYPES.service]);
  return dev.some(({ metadata }) => metadata.name === component.name)
    ? fitName(`${component.name}-deploy`)
    : component.name;
}

async function readAlphaManifest(context: Context, { component }: DeployTarget): Promise<ManifestSource | undefined> {
  const reference = selectCommand(component.devfile, 'deploy') ? undefined : alphaSetting(component, MANIFEST_KEY);
  return reference === undefined
    ? undefined
    : referencedFile(context, component, reference, ['metadata', MANIFEST_KEY]);
}

/** Refuses an empty manifest: a file that was emptied by accident would prune the whole deployment. */
function requireObjects(source: ManifestSource, lookup: PlaceholderLookup): PlannedObject[] {
  const objects = fillManifest(source, lookup);
  if (objects.length > 0) return objects;
  throw new UserError('The manifest holds no object.', {
    position: source.place(1, 1),
    hint: 'To delete the deployment, use `odo deploy delete`.',
  });
}

async function planHelm(
  { context, target, images, lookup, values }: Planning,
  source: DevfileComponent,
  attributes = {},
): Promise<DeployStep> {
  const variables = { ...source.helm?.variables, ...attributes };
  const text = values.get(source) ?? (await readValues(context, target.component, source));
  const release = await planRelease(context, target.component, source, {
    values: text,
    variables,
    lookup: lookup(variables),
  });
  release.pullSecrets = images.pullSecrets;
  const { deployByDefault: isPushed, release: named } = source.helm ?? {};
  const { cluster } = target;
  const objects = isPushed
    ? (await renderChart(context, release, { namespace: cluster.namespace, cluster }, images.targets)).objects
    : await renderRelease(context, target, release, images.targets);
  const preview = objects.filter(({ metadata }) => !metadata.annotations?.[HOOK_ANNOTATION]);
  return { kind: 'helm', release, preview, isPushed, isNamed: named !== undefined };
}

function workloadAmong({ devfile }: Component, objects: KubeObject[]): KubeObject | undefined {
  const named = namedWorkload(devfile);
  return named && splitOffWorkload(named.ref, objects).workload;
}

async function planTask(planning: Planning, task: ApplyTask): Promise<DeployStep[]> {
  const { target, images, lookup } = planning;
  if (task.kind === 'job') {
    const preview = renderJob(target.component, task.command, 'Deploy', {
      security: await target.platform.podSecurity(),
    });
    return [{ kind: 'job', command: task.command, preview }];
  }
  const { source, attributes, automatic } = task;
  if (task.kind === 'image')
    return images.builds
      .filter(({ planned }) => planned.source.name === source.name)
      .map((build) => ({ kind: 'image', build }));
  if (task.kind === 'helm') return [await planHelm(planning, source, attributes)];
  const read = automatic ? fillManifest : requireObjects;
  const located = read(componentManifest(source), lookup(attributes));
  const isApplication = !!workloadAmong(
    target.component,
    located.map(({ object }) => object),
  );
  const objects = located.map((each) => ({ ...each, automatic, isApplication }));
  return [{ kind: 'objects', title: source.name, objects }];
}

/** Drops links, service records and services with secret parameters, which cannot be applied as they are written. */
function dropLinks(steps: DeployStep[]): void {
  const automatic = steps.filter((step) => step.kind === 'objects').filter(({ objects }) => objects[0]?.automatic);
  const { others } = partitionManifests(automatic.flatMap(({ objects }) => objects.map(({ object }) => object)));
  for (const step of automatic)
    step.objects = step.objects.filter(
      ({ object }) => others.includes(object) && secretParametersOf(object).length === 0,
    );
}

async function planDerived({ context, target }: Planning, image: string): Promise<DeployStep> {
  const { component, platform } = target;
  const servesRoutes = await platform.serves(TYPES.route);
  const hosts = await readHostFacts(platform, declaredUrls(component));
  for (const [url, choice] of deployedHosts(component, hosts)) warnOfClash(context, url, choice);
  const derive = async (links: 'preview' | 'resolve'): Promise<KubeObject[]> => {
    // The preview is silent, so that messages about links are printed only once.
    const listener = links === 'preview' ? silenced(context) : context;
    const { facts, secrets } = await gatherPodFacts(listener, target, { owner: deployName(component), links });
    return [...secrets, ...renderDerived({ ...facts, component, image, servesRoutes, hosts })];
  };
  const objects = (await derive('preview')).map((object) => ({ object }));
  return { kind: 'derived', objects, derive: () => derive('resolve') };
}

/** Loading the devfile has said nothing of them if a file that it had not read might use them. */
function warnOfUnusedVariables(context: Context, { component }: DeployTarget, texts: string[]): void {
  if (!hasLateTemplates(component.devfile)) return;
  const referenced = [...(component.referenced ?? []), ...texts.flatMap(placeholderNames)];
  warnOfEach(context, unusedVariables(component.variables ?? {}, referenced));
}

/** Reads, fetches and fills in everything that a deploy needs, without changing anything. */
export async function planDeploy(context: Context, target: DeployTarget, options: ImageOptions): Promise<DeployPlan> {
  const { component, cluster } = target;
  const tasks = outlineDeploy(component);
  const [name, alpha] = await Promise.all([nameForManifests(target), readAlphaManifest(context, target)]);
  const values = new Map<DevfileComponent, TemplateSource>();
  for (const task of flattenSequence(tasks)) {
    if (task.kind === 'helm') values.set(task.source, await readValues(context, component, task.source));
  }
  warnOfUnusedVariables(context, target, [alpha?.text ?? '', ...[...values.values()].map(({ text }) => text)]);
  const images = await planImages(context, target, { tasks: flattenSequence(tasks), alpha, values }, options);
  const image = images.main?.destination;
  const lookup: Planning['lookup'] = (given) => lookupIn(component, given, { name, image });
  const planning = { context, target, images, lookup, values };

  const steps: Sequence<DeployStep> = await mapSequence(tasks, (task) => planTask(planning, task));
  if (images.implicit) steps.unshift({ kind: 'image', build: images.implicit });
  if (alpha) steps.push({ kind: 'objects', title: 'the manifest', objects: requireObjects(alpha, lookup()) });
  if (images.derives && image) steps.push(await planDerived(planning, image));
  dropLinks(flattenSequence(steps));

  const objects = [
    ...images.support,
    ...flattenSequence(steps).flatMap((step) => ('objects' in step ? step.objects : [])),
  ];
  const written = objects.map(({ object }) => object);
  const previews = flattenSequence(steps).flatMap((step) =>
    step.kind === 'helm' && step.isPushed ? step.preview : [],
  );
  const workload = workloadAmong(component, [...written, ...previews]);
  const unchanged = new Set(
    objects.flatMap((each) => ('isApplication' in each && each.isApplication ? each.object : [])),
  );
  function finish<T extends KubeObject>(object: T): T {
    const attached = images.attach(object);
    // A push has applied these as they are written. A selector cannot change, and new labels would restart a database.
    const isolated = !unchanged.has(object)
      ? isolateFromDev(attached, written, component)
      : object === workload
        ? withDeployedPods(attached, component)
        : attached;
    return labelAsDeployed(isolated, component, cluster.namespace) as T;
  }
  return { steps, images, objects, workload, finish };
}
