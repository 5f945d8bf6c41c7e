import { type KubeObject, TYPES } from '../kube/object.js';
import type { Component } from '../component/component.js';
import { claimLabels, findClaim, holdsUserData, volumeOfClaim } from '../render/claims.js';
import { type ComponentIdentity, componentSelector } from '../render/labels.js';
import type { ConnectedComponent } from '../load/connect.js';
import { type Context, step, warn } from '../base/context.js';
import { releaseFromWorkload } from '../objects/adopt.js';
import { allManifestRefs } from '../objects/manifests.js';
import { ObjectSet } from '../kube/object-set.js';
import { listDevObjects, readDevObjects } from '../objects/read.js';
import { readRecord, updateRecord } from '../objects/record.js';
import { removeObjects } from '../objects/remove.js';

/** The record's key for a push by odo 2, whose settings may not name the namespace. */
const EARLIER_PLACE = 'cluster/*';

/** The record's keys for this target. There are none if `--app` names another application than the folder's. */
function placesOf({ component, platform }: ConnectedComponent): string[] {
  if (component.app !== (component.settings.AppName ?? component.app)) return [];
  return [`${platform.name}/${platform.namespace}`, ...(platform.can.useKubernetesApi ? [EARLIER_PLACE] : [])];
}

/** Call this before changing a component's name or application, in case only odo 2 has pushed the folder. */
export function noteRename({ folder, name, app, settings }: Component): void {
  updateRecord(folder, ({ pushedAs }) => {
    // odo 2 wrote RunMode at each push, and never Platform.
    if (settings.RunMode && !settings.Platform && Object.keys(pushedAs).length === 0)
      pushedAs[EARLIER_PLACE] = { name, app };
  });
}

/** The name and application under which this folder last pushed here, if they have changed since. */
export function formerIdentity(target: ConnectedComponent): ComponentIdentity | undefined {
  const { folder, name, app } = target.component;
  const { pushedAs } = readRecord(folder);
  const [pushed] = placesOf(target).flatMap((place) => pushedAs[place] ?? []);
  return pushed?.name === name && pushed.app === app ? undefined : pushed;
}

/** Records the component's name and application after a push. With `pushed` false, forgets them. */
export function rememberIdentity(target: ConnectedComponent, pushed = true): void {
  const { folder, name, app } = target.component;
  const places = placesOf(target);
  updateRecord(folder, ({ pushedAs }) => {
    for (const place of places) delete pushedAs[place];
    if (pushed && places[0]) pushedAs[places[0]] = { name, app };
  });
}

/** Claims move to the new name. So do the objects of manifests, since an operator may keep data for them. */
export async function planRename(
  { component, platform }: ConnectedComponent,
  former: ComponentIdentity,
): Promise<{ kept: KubeObject[]; disposable: KubeObject[] }> {
  const named = await allManifestRefs(component);
  const objects = (await readDevObjects(platform, former, named)).all();
  const manifests = new ObjectSet(platform.namespace, named);
  const kept = objects.filter((object) => holdsUserData(object) || manifests.has(object));
  return { kept, disposable: objects.filter((object) => !kept.includes(object)) };
}

export async function finishRename(
  context: Context,
  target: ConnectedComponent,
  former: ComponentIdentity,
): Promise<void> {
  const { component, platform } = target;
  const [{ kept, disposable }, claims] = await Promise.all([
    planRename(target, former),
    listDevObjects(platform, component, [TYPES.claim]),
  ]);
  if (kept.length + disposable.length === 0) return;

  await step(context, `Renaming ${former.app}/${former.name} to ${component.app}/${component.name}`, async () => {
    for (const object of kept) {
      const volume = volumeOfClaim(object);
      if (volume && findClaim(claims, volume)) {
        await releaseFromWorkload(platform, object);
        warn(
          context,
          `"${component.name}" already has a volume "${volume}", so the one from "${former.name}" is not used.`,
          {
            hint: `Its data is kept in the claim ${object.metadata.name}; \`odo delete ${former.name} --app ${former.app}\` deletes it.`,
          },
        );
      } else {
        await releaseFromWorkload(
          platform,
          object,
          volume ? claimLabels(component, volume) : componentSelector(component),
        );
      }
    }
    await removeObjects(platform, disposable, { wait: true });
  });
}
