import { silenced, warn, warnOfEach, type Context } from '../base/context.js';
import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import { findDevfile } from '../component/folder.js';
import { readSettings } from '../component/settings.js';
import { componentFolder, type ComponentQuery, findComponent } from './component.js';
import { componentWithoutFiles } from './without-files.js';

const UNLOADED = 'The devfile cannot be loaded, so only what is pushed is shown.';
const SEE_VALIDATE = '`odo validate` says why.';

/** The folder's component as far as its settings tell: its name, application, project and platform. */
export function componentOfSettings(query: ComponentQuery): Component | undefined {
  const settings = readSettings(componentFolder(query));
  if (!settings?.Name) return undefined;
  const where = { ...query, app: query.app ?? settings.AppName, project: query.project ?? settings.Project };
  return { ...componentWithoutFiles(settings.Name, where), settings };
}

function isAboutDevfile(error: unknown, query: ComponentQuery): error is UserError {
  return error instanceof UserError && findDevfile(componentFolder(query)) !== undefined;
}

/** The folder's component, for a command that lists many. With a devfile that cannot be loaded, it has no files. */
export async function findComponentForList(context: Context, query: ComponentQuery): Promise<Component | undefined> {
  try {
    return await findComponent(context, query);
  } catch (error) {
    if (!isAboutDevfile(error, query)) throw error;
    warn(context, UNLOADED, { hint: SEE_VALIDATE });
    return componentOfSettings(query);
  }
}

/**
 * The folder's component, for a command about the one that is named. That is usually another, and the folder then only
 * says where to look, so its devfile may be broken or missing. Without a usable devfile the result has no files.
 */
export async function findNeighbour(
  context: Context,
  query: ComponentQuery,
  name: string,
): Promise<Component | undefined> {
  const known = componentOfSettings(query);
  if (known && known.name !== name) return known;
  try {
    const component = await findComponent(silenced(context), { ...query, name: undefined });
    if (component?.name === name) {
      warnOfEach(context, component.warnings);
    }
    return component ?? known;
  } catch (error) {
    if (!isAboutDevfile(error, query)) throw error;
    if (known) warn(context, UNLOADED, { hint: SEE_VALIDATE });
    return known;
  }
}
