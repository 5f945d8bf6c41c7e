import { describeObject, hasLabels, type KubeObject, type ObjectRef, refOf, TYPES } from '../kube/object.js';
import type { Component } from '../component/component.js';
import type { DevfileComponent } from '../devfile/model.js';
import { isAutomatic } from '../devfile/query.js';
import { namedWorkload } from '../devfile/workload.js';
import { withConfigVersions, withEncodedData } from '../render/config-version.js';
import {
  componentLabels,
  componentSelector,
  isManagedByOdo,
  labelOf,
  LABELS,
  modeOf,
  PROJECT_TYPE_ANNOTATION,
  withMetadata,
} from '../render/labels.js';
import { eventCommands } from '../render/pod-groups.js';
import { projectTypeOf } from '../render/workload.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, warn } from '../base/context.js';
import { ObjectSet } from '../kube/object-set.js';
import { addToInventory, devInventory } from './inventory.js';
import { markOf } from './ownership.js';
import { belongsTo, getIfServed, listDevObjects, mainDeployment } from './read.js';
import { HOOK_ANNOTATION, releaseOf } from './release-objects.js';
import { describeOwner, Writer } from './write.js';

export function manifestComponents({ devfile }: Component): DevfileComponent[] {
  return (devfile.components ?? []).filter(({ kubernetes, openshift }) => kubernetes ?? openshift);
}

/** The manifest components that a push applies before the pod starts. */
export function automaticComponents(component: Component): DevfileComponent[] {
  const early = eventCommands(component.devfile, 'preStart').map(({ apply }) => apply?.component);
  return manifestComponents(component).filter(
    (each) => isAutomatic(component.devfile, each) || early.includes(each.name),
  );
}

/** The manifest components that an `apply` command names. */
export function commandedComponents(component: Component): DevfileComponent[] {
  const named = component.devfile.commands?.map(({ apply }) => apply?.component) ?? [];
  return manifestComponents(component).filter(({ name }) => named.includes(name));
}

export async function objectsOf(sources: DevfileComponent[]): Promise<KubeObject[]> {
  if (sources.length === 0) return [];
  const { manifestObjects } = await import('../devfile/manifests.js');
  return sources.flatMap(manifestObjects);
}

/** References to the objects of all manifests, for finding those that no inventory lists, such as odo 3's. */
export async function allManifestRefs(component: Component): Promise<ObjectRef[]> {
  const refs = (await objectsOf([...automaticComponents(component), ...commandedComponents(component)])).map(refOf);
  // A push moves the objects of the workload's namespace to the project, so those that are there are someone else's.
  const named = namedWorkload(component.devfile)?.ref;
  const home = refs.find(({ kind, name }) => kind === named?.kind && name === named.name)?.namespace;
  return refs.map((ref) => (ref.namespace === home ? { ...ref, namespace: undefined } : ref));
}

/** The manifest's own `app` label stays, as its selectors may rely on it. */
export function asDevManifest(object: KubeObject, component: Component): KubeObject {
  const app = object.metadata.labels?.app ?? component.app;
  return withMetadata(withEncodedData(object), {
    labels: { ...componentLabels(component, 'Dev'), app, [LABELS.manifest]: 'true' },
    annotations: { [PROJECT_TYPE_ANNOTATION]: projectTypeOf(component.devfile) },
  });
}

/** Skips, with a warning, the kinds that an engine or `local` does not support. A cluster reports its own error. */
export async function servedManifests(
  context: Context,
  { platform }: ConnectedComponent,
  objects: KubeObject[],
): Promise<KubeObject[]> {
  if (platform.can.useKubernetesApi) return objects;
  const served = await Promise.all(objects.map((object) => platform.serves(object)));
  const skipped = objects.filter((_, index) => !served[index]);
  if (skipped.length > 0) {
    warn(
      context,
      `Skipped, because the ${platform.name} platform does not support the kind: ${skipped.map(describeObject).join(', ')}.`,
    );
  }
  return objects.filter((object) => !skipped.includes(object));
}

/** Returns the manifests to apply, skipping objects that someone else owns. Adds our existing ones to `live`. */
export function claimManifests(
  context: Context,
  component: Component,
  found: { wanted: KubeObject; present?: KubeObject }[],
  live: ObjectSet,
): KubeObject[] {
  const main = mainDeployment(live.all(), component);
  const releases = manifestComponents(component).flatMap(({ kubernetes }) => kubernetes?.rendered?.release ?? []);
  const deployed: KubeObject[] = [];
  const foreign: KubeObject[] = [];
  const claimed = found.flatMap(({ wanted, present }) => {
    if (!present) return wanted;
    if (belongsTo(present, component, main)) {
      live.add(present);
      return wanted;
    }
    const wasDeployed = hasLabels(present, componentSelector(component));
    // Helm leaves a hook's object behind, with nothing to say whose it is.
    const isHook = releases.length > 0 && present.metadata.annotations?.[HOOK_ANNOTATION];
    if (isHook && !labelOf(present, LABELS.manifest)) return [];
    const isReleased = modeOf(present) === 'Deploy' && releases.includes(releaseOf(present) ?? '');
    if (isReleased || (wasDeployed && namedWorkload(component.devfile))) {
      deployed.push(present);
      return [];
    }
    // The application's own manifests, which someone has applied already.
    if (namedWorkload(component.devfile) && !isManagedByOdo(present)) {
      foreign.push(present);
      return [];
    }
    warn(context, `${describeObject(present)} is left as it is: ${describeOwner(present)}.`, {
      hint: wasDeployed ? '`odo deploy` updates it.' : 'Delete it, or rename the object in the devfile.',
    });
    return [];
  });
  if (deployed.length > 0) {
    warn(context, `These are the deployment's, and are used as they are: ${deployed.map(describeObject).join(', ')}.`, {
      hint: '`odo deploy` updates them. `odo deploy delete` hands them to the dev component, with their data.',
    });
  }
  if (foreign.length > 0) {
    warn(context, `odo did not make these, so they are used as they are: ${foreign.map(describeObject).join(', ')}.`, {
      hint: 'A push does not apply your edits of them. For copies of your own, use another project with --project.',
    });
  }
  return withConfigVersions(claimed, (object) => live.get(object));
}

export function findManifests(
  { platform }: ConnectedComponent,
  objects: KubeObject[],
): Promise<{ wanted: KubeObject; present?: KubeObject }[]> {
  return Promise.all(objects.map(async (wanted) => ({ wanted, present: await getIfServed(platform, refOf(wanted)) })));
}

/** Applies the objects of an `apply` command in dev mode. They stay for as long as the devfile names them. */
export async function applyDevManifests(
  context: Context,
  target: ConnectedComponent,
  objects: KubeObject[],
): Promise<void> {
  const { component, platform } = target;
  const served = await servedManifests(context, target, objects);
  const [deployments, found] = await Promise.all([
    listDevObjects(platform, component, [TYPES.deployment]),
    findManifests(
      target,
      served.map((object) => asDevManifest(object, component)),
    ),
  ]);
  const options = { signal: context.signal, maker: markOf(component.folder) };
  const writer = new Writer(platform, new ObjectSet(platform.namespace, deployments), options);
  const wanted = claimManifests(context, component, found, writer.live);
  await addToInventory(devInventory(writer, component), { objects: wanted.map(refOf) });
  await writer.writeAll(context, wanted);
}
