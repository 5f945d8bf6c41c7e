/** Under which name a folder last pushed to a place, by this version of odo or an earlier one. */
import { existsSync } from 'node:fs';
import { statePath } from '../base/state-paths.js';
import type { Component } from '../component/component.js';
import type { ConnectedComponent } from '../load/connect.js';
import type { ComponentIdentity } from '../render/labels.js';
import { type AppliedRecord, hasPushes, placeIn, readRecord, updateRecord } from './record.js';

/** The key for a push by odo 2 or 3, whose files may not name the namespace. */
const ANY_NAMESPACE = 'cluster/*';

export function isSameComponent(a: ComponentIdentity, b: ComponentIdentity): boolean {
  return a.name === b.name && a.app === b.app;
}

/** With `--app`, a push makes another component than the folder's. That is no rename, and is not recorded. */
function isFoldersOwn({ app, settings }: Component): boolean {
  return app === (settings.AppName ?? app);
}

function earlierKeys({ platform }: ConnectedComponent): string[] {
  return [`${platform.name}/${platform.namespace}`, ...(platform.can.useKubernetesApi ? [ANY_NAMESPACE] : [])];
}

/** odo 2 and 3 kept no record, but odo 2 wrote `RunMode` at each push, both left an index, and neither set `Platform`. */
function addPushOfOdo2Or3(record: AppliedRecord, { folder, name, app, settings }: Component): void {
  if (settings.Platform || hasPushes(record)) return;
  const hasIndexAlone = existsSync(statePath(folder, 'fileIndex')) && !existsSync(statePath(folder, 'applied'));
  if (!settings.RunMode && !hasIndexAlone) return;
  record.pushedAs[settings.Project ? `cluster/${settings.Project}` : ANY_NAMESPACE] = {
    name,
    app: settings.AppName ?? app,
  };
}

/** Call this before a push or a change of name, which remove the signs that only odo 2 or 3 has pushed the folder. */
export function notePushOfOdo2Or3(component: Component): void {
  updateRecord(component.folder, (record) => addPushOfOdo2Or3(record, component));
}

/** The name under which an odo that did not mark its objects pushed the folder here, unless we have pushed since. */
export function earlierPush(target: ConnectedComponent): ComponentIdentity | undefined {
  const { component, platform } = target;
  const record = readRecord(component.folder);
  if (!isFoldersOwn(component) || record.places[platform.placeId]?.pushedAs) return undefined;
  addPushOfOdo2Or3(record, component);
  return earlierKeys(target).flatMap((key) => record.pushedAs[key] ?? [])[0];
}

/** The name and application under which this folder last pushed here, if they have changed since. */
export function formerIdentity(target: ConnectedComponent): ComponentIdentity | undefined {
  const { component, platform } = target;
  if (!isFoldersOwn(component)) return undefined;
  const pushed = readRecord(component.folder).places[platform.placeId]?.pushedAs ?? earlierPush(target);
  return pushed && !isSameComponent(pushed, component) ? pushed : undefined;
}

export function rememberIdentity(
  target: ConnectedComponent,
  { name, app }: ComponentIdentity = target.component,
): void {
  if (!isFoldersOwn(target.component)) return;
  updateRecord(target.component.folder, (record) => {
    placeIn(record, target.platform.placeId).pushedAs = { name, app };
    delete record.pushedAs[ANY_NAMESPACE];
  });
}

/** An earlier record names no server, so it is dropped only when its objects have been found, or deleted. */
export function forgetEarlierPush(target: ConnectedComponent): void {
  updateRecord(target.component.folder, ({ pushedAs }) => {
    for (const key of earlierKeys(target)) delete pushedAs[key];
  });
}

export function forgetIdentity(target: ConnectedComponent): void {
  if (!isFoldersOwn(target.component)) return;
  forgetEarlierPush(target);
  updateRecord(target.component.folder, (record) => delete placeIn(record, target.platform.placeId).pushedAs);
}
