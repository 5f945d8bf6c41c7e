import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import { findDevfile } from '../component/folder.js';
import { readSettings } from '../component/settings.js';
import { type Context, warn } from '../base/context.js';
import { componentFolder, type ComponentQuery, findComponent } from './component.js';
import { componentWithoutFiles } from './named.js';

/** The folder's component. A devfile that is broken or gone must not keep anyone from cleaning up. */
export async function findOwnComponent(context: Context, query: ComponentQuery): Promise<Component | undefined> {
  const folder = componentFolder(query);
  const settings = readSettings(folder);
  try {
    const component = await findComponent(context, query);
    if (component ?? !settings?.Name) return component;
  } catch (error) {
    if (!(error instanceof UserError) || !settings?.Name) throw error;
    warn(context, 'The devfile cannot be loaded, so its preStop and postStop commands do not run.', {
      hint: '`odo validate` says why.',
    });
  }
  const where = { ...query, app: query.app ?? settings?.AppName, project: query.project ?? settings?.Project };
  const devfilePath = findDevfile(folder) ?? folder;
  return { ...componentWithoutFiles(settings?.Name ?? '', where), devfilePath, settings: settings ?? {} };
}
