import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import type { Platform } from '../platform/platform.js';
import { openPlatform } from './connect.js';
import { warn, type Context } from '../base/context.js';

/** Opens the platform for a read-only command, which must not offer to run on the local platform. */
export function openToLook(context: Context, where: { component?: Component; project?: string }): Promise<Platform> {
  return openPlatform({ ...context, prompter: undefined }, where);
}

/** For a command that can fall back on local files: if the platform cannot be read, it warns and returns nothing. */
export async function unlessUnreachable<T>(context: Context, read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof UserError) || context.signal.aborted) throw error;
    warn(context, `What is pushed is unknown. ${error.message}`, { hint: error.hint });
    return undefined;
  }
}
