/** Asks, in one question and before a push changes anything, for all that it would take of the user's machine. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '../base/context.js';
import { refuseStateLinkOut } from '../base/links.js';
import { stateFolder, statePath } from '../base/state-paths.js';
import { chartRequests, imageRequests, referenceRequests } from '../build/consent.js';
import { imageSources } from '../build/image-names.js';
import type { Component } from '../component/component.js';
import { inheritConsent, requireConsent } from '../component/consent.js';
import { type ConsentRequest, RUN_LOCALLY } from '../component/consent-request.js';
import { findCommand, groupOf, isAutomatic, leafCommands } from '../devfile/query.js';
import { sourceRequests } from '../load/consent.js';
import type { PlatformName } from '../platform/platform.js';

/** Each read and write there is checked as well. This finds a link before the push has begun. */
function refuseStateLinks(folder: string): void {
  for (const state of [stateFolder(folder), statePath(folder, 'env')]) {
    refuseStateLinkOut(state);
    for (const entry of existsSync(state) && statSync(state).isDirectory()
      ? readdirSync(state, { withFileTypes: true })
      : []) {
      if (entry.isSymbolicLink()) refuseStateLinkOut(join(state, entry.name));
    }
  }
}

/** For the images that are built automatically, or by a command or an event of the inner loop. */
function devImageRequests(component: Component): ConsentRequest[] {
  const { devfile } = component;
  const images = imageSources(component);
  if (images.length === 0) return [];
  const grouped = devfile.commands?.filter((each) => ['build', 'run', 'debug'].includes(groupOf(each)?.kind ?? ''));
  const ofEvents = Object.values(devfile.events ?? {}).flatMap((ids: string[]) =>
    ids.map((id) => findCommand(devfile, id)),
  );
  const applied = [...(grouped ?? []), ...ofEvents].flatMap((command) => leafCommands(devfile, command));
  const isBuilt = (name: string): boolean =>
    applied.some(({ apply }) => apply?.component === name) ||
    !!devfile.components?.some((each) => each.name === name && isAutomatic(devfile, each));
  return images.filter(({ name }) => isBuilt(name)).flatMap((source) => imageRequests(component, source));
}

function everyRequest(component: Component): ConsentRequest[] {
  const charts = (component.devfile.components ?? []).flatMap(({ name, helm }) => [
    ...(helm?.chart ? chartRequests(component, name, helm.chart) : []),
    ...(typeof helm?.values === 'string' ? referenceRequests(component, helm.values) : []),
  ]);
  const images = imageSources(component).flatMap((source) => imageRequests(component, source));
  return [RUN_LOCALLY, ...sourceRequests(component), ...images, ...charts];
}

export async function requirePushConsent(
  context: Context,
  component: Component,
  platform: PlatformName | undefined,
): Promise<void> {
  const { folder } = component;
  refuseStateLinks(folder);
  if (context.trust !== false) inheritConsent(folder, () => everyRequest(component));
  const ofPlatform = platform === 'local' ? [RUN_LOCALLY] : devImageRequests(component);
  await requireConsent(context, folder, [...ofPlatform, ...sourceRequests(component)]);
}
