import { createHash } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { UserError } from '../../base/errors.js';
import { checkDnsLabel, toDnsLabel } from '../../base/names.js';
import { findDevfile, s2iConfigPath } from '../../component/folder.js';
import { readPreferences } from '../../component/preferences.js';
import { settingsPath } from '../../component/settings.js';
import { currentNamespace } from '../../load/catalog/optional-cluster.js';
import type { Context } from '../../base/context.js';
import { DEFAULT_APP } from '../../load/component.js';

/** `<type>-<prefix>-<4 letters>`, as odo's. The letters come from the folder's path, so they are the same each time. */
export function generatedName(type: string, folder: string): string {
  const prefix = readPreferences().namePrefix ?? basename(folder).slice(0, 12);
  const digest = createHash('sha256').update(folder).digest();
  const letters = String.fromCharCode(...digest.subarray(0, 4).map((byte) => 97 + (byte % 26)));
  return toDnsLabel(`${type}-${prefix}-${letters}`);
}

/** The component's application and project. The project is recorded now, so that switching namespace later does not move it. */
export function placement(
  context: Context,
  flags: { app?: string; project?: string },
): { app: string; project?: string } {
  return {
    app: checkDnsLabel(flags.app ?? DEFAULT_APP, 'application name'),
    project: flags.project ? checkDnsLabel(flags.project, 'project name') : currentNamespace(context),
  };
}

export function refuseOccupied(folder: string): void {
  if (existsSync(folder) && !statSync(folder).isDirectory()) {
    throw new UserError(`${folder} is not a folder.`, { hint: 'Check the value of --context.' });
  }
  if (!existsSync(s2iConfigPath(folder)) && !(findDevfile(folder) && existsSync(settingsPath(folder)))) return;
  throw new UserError(`${folder} holds a component already.`, {
    hint: 'Push it with `odo push`, remove it with `odo delete --all`, or name another folder with --context.',
  });
}
