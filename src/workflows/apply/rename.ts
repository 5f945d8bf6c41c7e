import type { Component } from '../../component/component.js';
import { holdsUserData, volumeOfClaim } from '../../render/claims.js';
import { type ComponentIdentity, componentLabels, labelOf, LABELS } from '../../render/labels.js';
import type { ConnectedComponent } from '../connect.js';
import { type Context, step, warn } from '../context.js';
import { releaseClaim } from './adopt.js';
import { readDevObjects } from './read.js';
import { readRecord, updateRecord } from './record.js';
import { removeObjects } from './remove.js';

/** Stands for the namespace that odo 2 pushed to, which its settings need not name. */
const EARLIER_PLACE = 'cluster/*';

/** The keys of the record that speak of this target: none if `--app` has made it another component than the folder's. */
function placesOf({ component, platform }: ConnectedComponent): string[] {
  if (component.app !== (component.settings.AppName ?? component.app)) return [];
  return [`${platform.name}/${platform.namespace}`, ...(platform.name === 'cluster' ? [EARLIER_PLACE] : [])];
}

/** Call before changing a component's name or application. It matters for a folder that only odo 2 has pushed. */
export function noteRename({ folder, name, app, settings }: Component): void {
  updateRecord(folder, ({ pushedAs }) => {
    // odo 2 wrote the mode at each push; we write the platform too.
    if (settings.RunMode && !settings.Platform && Object.keys(pushedAs).length === 0)
      pushedAs[EARLIER_PLACE] = { name, app };
  });
}

/** Who the component was when its folder last pushed it here, if it has been renamed since. */
export function formerIdentity(target: ConnectedComponent): ComponentIdentity | undefined {
  const { folder, name, app } = target.component;
  const { pushedAs } = readRecord(folder);
  const [pushed] = placesOf(target).flatMap((place) => pushedAs[place] ?? []);
  return pushed?.name === name && pushed.app === app ? undefined : pushed;
}

/** After a push, or with `pushed` false, after a deletion. */
export function rememberIdentity(target: ConnectedComponent, pushed = true): void {
  const { folder, name, app } = target.component;
  const places = placesOf(target);
  updateRecord(folder, ({ pushedAs }) => {
    for (const place of places) delete pushedAs[place];
    if (pushed && places[0]) pushedAs[places[0]] = { name, app };
  });
}

/** Hands the data claims of the former name to the new one, and removes its other objects. */
export async function finishRename(
  context: Context,
  target: ConnectedComponent,
  former: ComponentIdentity,
): Promise<void> {
  const { component, platform } = target;
  const [old, present] = await Promise.all([readDevObjects(platform, former), readDevObjects(platform, component)]);
  if (old.all().length === 0) return;
  const taken = new Set(present.all().filter(holdsUserData).map(volumeOfClaim));

  await step(context, `Renaming ${former.app}/${former.name} to ${component.app}/${component.name}`, async () => {
    for (const claim of old.all().filter(holdsUserData)) {
      const volume = volumeOfClaim(claim);
      if (volume && taken.has(volume)) {
        await releaseClaim(platform, claim);
        warn(
          context,
          `"${component.name}" has a volume "${volume}" already, so that of "${former.name}" is not used.`,
          {
            hint: `Its data is kept in the claim ${claim.metadata.name}; \`odo delete ${former.name} --app ${former.app}\` deletes it.`,
          },
        );
        continue;
      }
      const own = labelOf(claim, LABELS.component) === former.name && { [LABELS.component]: component.name };
      await releaseClaim(platform, claim, { ...componentLabels(component, 'Dev'), ...own });
    }
    const disposable = old.all().filter((object) => !holdsUserData(object));
    await removeObjects(platform, disposable, { wait: true });
  });
}
