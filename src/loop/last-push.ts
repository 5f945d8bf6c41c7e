import { realpathSync, rmSync } from 'node:fs';
import { isList, isRecord, tryParseJson } from '../base/data.js';
import { readIfPresent, writeAtomically } from '../base/files.js';
import { odoHomePath } from '../base/home.js';
import { shortHash } from '../base/names.js';
import type { ConnectedComponent } from '../load/connect.js';
import { readRecord } from '../objects/record.js';

/** The flags of a push that a push after an edit (`--now`, `odo link`) must repeat. */
export interface RepeatedFlags {
  /** Every value as `KEY=VALUE`, also those that came from `--var-file` or the environment. */
  var?: string[];
  buildCommand?: string;
  runCommand?: string;
  debugCommand?: string;
  ignore?: string[];
  syncGitDir?: boolean;
}

/** Variables may be secrets, so they stay out of the project, which gets copied, archived and built into images. */
function recordPath({ component, platform }: ConnectedComponent): string {
  return pathFor([readRecord(component.folder).id, platform.placeId, component.app]);
}

/** Release 4.0.0 did not tell servers apart, and lost the record when the folder moved. */
function earlierRecordPath({ component, platform }: ConnectedComponent): string {
  return pathFor([realpathSync(component.folder), platform.name, platform.namespace, component.app]);
}

function pathFor(key: string[]): string {
  return odoHomePath('pushes', `${shortHash(JSON.stringify(key), 24)}.json`);
}

export function forgetLastPush(target: ConnectedComponent): void {
  for (const path of [recordPath(target), earlierRecordPath(target)]) rmSync(path, { force: true });
}

export function recordLastPush(target: ConnectedComponent, flags: RepeatedFlags): void {
  const { buildCommand, runCommand, debugCommand, ignore, syncGitDir } = flags;
  const variables = flags.var?.length ? flags.var : undefined;
  const text = JSON.stringify({ var: variables, buildCommand, runCommand, debugCommand, ignore, syncGitDir });
  if (text === '{}') return forgetLastPush(target);
  const path = recordPath(target);
  if (readIfPresent(path)?.toString() === text) return;
  writeAtomically(path, text, 0o600);
  rmSync(earlierRecordPath(target), { force: true });
}

function readFlags(target: ConnectedComponent): Record<string, unknown> {
  const text = (readIfPresent(recordPath(target)) ?? readIfPresent(earlierRecordPath(target)))?.toString() ?? '{}';
  const record = tryParseJson(text);
  return isRecord(record) ? record : {};
}

/** Leaves out commands that the devfile no longer has. */
export function readLastPush(target: ConnectedComponent): RepeatedFlags {
  const { devfile, settings } = target.component;
  // A folder that has never been pushed may have the path of an earlier project.
  if (!settings.RunMode) return {};
  const record = readFlags(target);
  const words = (value: unknown): string[] | undefined => (isList(value) ? value.map(String) : undefined);
  const command = (value: unknown): string | undefined =>
    devfile.commands?.find(({ id }) => typeof value === 'string' && id.toLowerCase() === value.toLowerCase())?.id;
  return {
    var: words(record.var),
    buildCommand: command(record.buildCommand),
    runCommand: command(record.runCommand),
    debugCommand: command(record.debugCommand),
    ignore: words(record.ignore),
    syncGitDir: record.syncGitDir === true || undefined,
  };
}
