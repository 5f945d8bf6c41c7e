import { existsSync } from 'node:fs';
import { UserError } from '../base/errors.js';
import { findTarget } from '../cluster/kubeconfig.js';
import type { Component } from '../component/component.js';
import { Store } from '../platform/hosted/store.js';
import type { Platform, PlatformName } from '../platform/platform.js';
import { PLATFORMS } from './connect.js';
import { warn, type Context } from '../base/context.js';
import { openToLook } from './reach.js';

interface Where {
  component?: Component;
  project?: string;
}

type Ask<T> = (platform: Platform) => Promise<T>;

/** Checks only files, so that an engine that odo has never used is not started. */
function mayHoldComponents(context: Context, name: PlatformName, where: Where): boolean {
  if (name === 'cluster') return findTarget(context) !== undefined;
  return existsSync(new Store(name, where.project ?? where.component?.project ?? 'default').folder);
}

function isUnreachable(context: Context, error: unknown): error is UserError {
  return error instanceof UserError && !context.signal.aborted;
}

function warnOfAbsence(context: Context, name: PlatformName, { message, hint }: UserError): void {
  warn(context, `The ${name} platform is left out. ${message}`, { hint });
}

/** The answers of the platforms in use besides `asked`: none if the user has named one. An unreachable one is a warning. */
export async function askOtherPlatforms<T>(
  context: Context,
  where: Where,
  asked: PlatformName,
  ask: Ask<T>,
): Promise<T[]> {
  if (context.platform || process.env.ODO_PLATFORM) return [];
  const answerOf = async (name: PlatformName): Promise<T[]> => {
    try {
      if (!mayHoldComponents(context, name, where)) return [];
      return [await ask(await openToLook({ ...context, platform: name }, where))];
    } catch (error) {
      if (!isUnreachable(context, error)) throw error;
      warnOfAbsence(context, name, error);
      return [];
    }
  };
  return (await Promise.all(PLATFORMS.filter((name) => name !== asked).map(answerOf))).flat();
}

/** The answers of the component's platform and of the others in use, as odo 3 gathers them. Fails if there is none. */
export async function askEveryPlatform<T>(context: Context, where: Where, ask: Ask<T>): Promise<T[]> {
  const own = await openToLook(context, where);
  const [first, others] = await Promise.allSettled([ask(own), askOtherPlatforms(context, where, own.name, ask)]);
  if (others.status === 'rejected') throw others.reason;
  if (first.status === 'fulfilled') return [first.value, ...others.value];
  const error: unknown = first.reason;
  if (others.value.length === 0 || !isUnreachable(context, error)) throw error;
  warnOfAbsence(context, own.name, error);
  return others.value;
}
