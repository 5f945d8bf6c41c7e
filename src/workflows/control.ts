import { writeAtomically } from '../base/files.js';
import { UserError, type Problem } from '../base/errors.js';
import { encodeText, readTextIfPresent } from '../base/text.js';
import { readVariables } from '../component/variables.js';
import { loadDevfile } from '../devfile/load.js';
import { findCommand, selectCommand } from '../devfile/query.js';
import type { Context } from '../base/context.js';
import { devfileFetcher } from '../load/fetcher.js';
import type { Component } from '../component/component.js';
import type { CommandChoice } from '../loop/command-plan.js';
import type { WatchSession } from '../loop/watch/session.js';
import type { ComponentDescription } from '../inspect/description.js';

// What the control API does with a session, besides what the session does itself.

export function checkCommandId(session: WatchSession, commandId: string): void {
  findCommand(session.target.component.devfile, commandId);
}

export function canDebug({ devfile }: Component, { debugCommand }: CommandChoice = {}): boolean {
  return debugCommand !== undefined || selectCommand(devfile, 'debug') !== undefined;
}

/** Opens its own connections, and closes them before it returns. */
export async function describeSession({ context, options, target }: WatchSession): Promise<ComponentDescription> {
  const { readDescription } = await import('../inspect/description.js');
  const releases: (() => void | Promise<void>)[] = [];
  const own: Context = {
    ...context,
    platform: target.platform.name,
    prompter: undefined,
    emit: () => undefined,
    defer: (release) => releases.unshift(release),
  };
  try {
    return await readDescription(own, { ...options, name: undefined, project: target.platform.namespace });
  } finally {
    for (const release of releases) await release();
  }
}

export function readDevfileText(session: WatchSession): string {
  const { devfilePath } = session.target.component;
  const file = readTextIfPresent(devfilePath);
  if (file) return file.text;
  throw new UserError(`There is no devfile at ${devfilePath}.`);
}

/** Saves the text if it is a valid devfile, and returns its warnings. The session takes it up like any other save. */
export async function replaceDevfile(session: WatchSession, text: string): Promise<Problem[]> {
  const { devfilePath } = session.target.component;
  const old = readTextIfPresent(devfilePath)?.encoding;
  const bytes = old && old.charset !== 'latin1' ? encodeText(text.replace(/^\uFEFF/, ''), old) : Buffer.from(text);
  const fetcher = devfileFetcher(session.context);
  const { warnings } = await loadDevfile(devfilePath, { fetcher, variables: readVariables(session.options), bytes });
  writeAtomically(devfilePath, bytes);
  return warnings;
}
