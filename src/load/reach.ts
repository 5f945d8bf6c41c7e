import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import type { Platform } from '../platform/platform.js';
import { openPlatform } from './connect.js';
import { warn, type Context } from '../base/context.js';

/** Looking at things is no reason to ask whether commands may run on this machine. */
export function openToLook(context: Context, where: { component?: Component; project?: string }): Promise<Platform> {
  return openPlatform({ ...context, prompter: undefined }, where);
}

/** For a command that has something to show from the folder alone: a platform that is away is only a warning. */
export async function unlessAway<T>(context: Context, read: () => Promise<T>): Promise<T | undefined> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof UserError) || context.signal.aborted) throw error;
    warn(context, `What is pushed is unknown. ${error.message}`, { hint: error.hint });
    return undefined;
  }
}
