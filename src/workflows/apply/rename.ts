import type { Component } from '../../component/component.js';
import { holdsUserData, volumeOfClaim } from '../../render/claims.js';
import { type ComponentIdentity, componentLabels, labelOf, LABELS } from '../../render/labels.js';
import type { ConnectedComponent } from '../connect.js';
import { type Context, step, warn } from '../context.js';
import { releaseClaim } from './adopt.js';
import { readDevObjects } from './read.js';
import { readRecord, updateRecord } from './record.js';
import { removeObjects } from './remove.js';

function placeOf({ component, platform }: ConnectedComponent): string {
  return `${platform.name}/${platform.namespace}/${component.app}`;
}

/** Call before changing a component's name. It matters for a folder that odo 2 pushed and this odo has not. */
export function noteRename({ folder, name, settings }: Pick<Component, 'folder' | 'name' | 'settings'>): void {
  updateRecord(folder, (record) => {
    // odo 2 wrote the mode at each push; we write the platform too.
    if (settings.RunMode && !settings.Platform && Object.keys(record.names).length === 0) record.formerName ??= name;
  });
}

/** Who the component was when its folder last pushed it here, if that was under another name. */
export function formerIdentity(target: ConnectedComponent): ComponentIdentity | undefined {
  const { folder, name, app } = target.component;
  const { names, formerName } = readRecord(folder);
  const pushed = names[placeOf(target)] ?? (target.platform.name === 'cluster' ? formerName : undefined);
  return pushed && pushed !== name ? { name: pushed, app } : undefined;
}

export function rememberName(target: ConnectedComponent): void {
  updateRecord(target.component.folder, (record) => {
    record.names[placeOf(target)] = target.component.name;
    if (target.platform.name === 'cluster') record.formerName = undefined;
  });
}

export function forgetName(target: ConnectedComponent): void {
  updateRecord(target.component.folder, (record) => {
    delete record.names[placeOf(target)];
    if (target.platform.name === 'cluster') record.formerName = undefined;
  });
}

/** Hands the data claims of the former name to the new one, and removes its other objects. */
export async function finishRename(context: Context, target: ConnectedComponent, former: ComponentIdentity): Promise<void> {
  const { component, platform } = target;
  const [old, present] = await Promise.all([readDevObjects(platform, former), readDevObjects(platform, component)]);
  if (old.all().length === 0) return;
  const taken = new Set(present.all().filter(holdsUserData).map(volumeOfClaim));

  await step(context, `Renaming ${former.name} to ${component.name}`, async () => {
    for (const claim of old.all().filter(holdsUserData)) {
      const volume = volumeOfClaim(claim);
      if (volume && taken.has(volume)) {
        await releaseClaim(platform, claim);
        warn(context, `"${component.name}" has a volume "${volume}" already, so that of "${former.name}" is not used.`, {
          hint: `Its data is kept in the claim ${claim.metadata.name}; \`odo delete ${former.name}\` deletes it.`,
        });
        continue;
      }
      const own = labelOf(claim, LABELS.component) === former.name && { [LABELS.component]: component.name };
      await releaseClaim(platform, claim, { ...componentLabels(component, 'Dev'), ...own });
    }
    const disposable = old.all().filter((object) => !holdsUserData(object));
    await removeObjects(platform, disposable, { wait: true });
  });
}
