import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import { findDevfile } from '../component/folder.js';
import { type Context, warn } from '../base/context.js';
import { type ComponentQuery, findComponent } from './component.js';
import { componentOfSettings, findNeighbour } from './neighbour.js';

/**
 * The folder's component. A devfile that is broken or gone must not keep anyone from cleaning up.
 * @param named the component or application to delete, if the user has named one
 */
export async function findOwnComponent(
  context: Context,
  query: ComponentQuery,
  named?: string,
): Promise<Component | undefined> {
  const known = componentOfSettings(query);
  if (!known) return named ? findNeighbour(context, query, named) : findComponent(context, query);
  try {
    const component = await findComponent(context, query);
    if (component) return component;
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    warn(context, 'The devfile cannot be loaded, so its preStop and postStop commands do not run.', {
      hint: '`odo validate` says why.',
    });
  }
  return { ...known, devfilePath: findDevfile(known.folder) ?? known.folder };
}
