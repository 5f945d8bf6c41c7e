import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import type { Platform } from '../platform/platform.js';
import { hasPushes, readRecord } from './record.js';
import { type Context, warn } from '../base/context.js';
import { hasFiles } from '../load/named.js';

/** Of a URL or a volume. */
export type PushState = 'Pushed' | 'Not Pushed' | 'Locally Deleted' | 'Unknown';

/** Whether the folder shows any sign of a push. A colleague's folder may have pushed the component even so. */
export function wasPushed({ folder, settings }: Component): boolean {
  return !!(settings.RunMode ?? settings.Platform) || hasPushes(readRecord(folder));
}

export function stateWithoutPlatform(component: Component): PushState {
  return wasPushed(component) ? 'Unknown' : 'Not Pushed';
}

/** Lists with the platform's help, or from the files alone, with a warning, when it cannot be asked. */
export async function listWherever<T>(
  context: Context,
  component: Component,
  list: (component: Component, platform: Platform | undefined) => Promise<T>,
): Promise<T> {
  const { openPlatform } = await import('../load/connect.js');
  let platform: Platform | undefined;
  try {
    // A read-only command must not offer to run on the local platform.
    platform = await openPlatform({ ...context, prompter: undefined }, { component });
    return await list(component, platform);
  } catch (error) {
    if (!(error instanceof UserError) || !hasFiles(component)) throw error;
    if (platform ?? wasPushed(component)) warn(context, error.message, { hint: error.hint });
    return list(component, undefined);
  }
}
