import { readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import { silenced, type Context } from '../base/context.js';
import {
  componentFolder,
  type ComponentQuery,
  findComponent,
  findComponentFolders,
  loadComponent,
} from './component.js';
import { findNeighbour } from './neighbour.js';
import { componentWithoutFiles } from './without-files.js';

export { componentWithoutFiles, hasFiles } from './without-files.js';

export interface NamedQuery extends ComponentQuery {
  /** `--component`: one other than the folder's, by name. */
  component?: string;
}

function foldersBeside(folder: string): string[] {
  try {
    const entries = readdirSync(dirname(folder), { withFileTypes: true });
    return entries.filter((entry) => entry.isDirectory()).map(({ name }) => join(dirname(folder), name));
  } catch {
    return [];
  }
}

/** The component of this name in the folder, under it or beside it. */
async function findNamedComponent(
  context: Context,
  query: ComponentQuery,
  name: string,
): Promise<Component | undefined> {
  const start = componentFolder(query);
  // The other components' warnings are not relevant here, and the user's consent is not meant for them.
  const quiet = { ...silenced(context), prompter: undefined, trust: undefined };
  for (const folders of [() => [start], () => findComponentFolders(start), () => foldersBeside(start)]) {
    for (const folder of folders()) {
      const found = await findComponent(quiet, { context: folder }).catch(() => undefined);
      if (found?.name === name && found.app === (query.app ?? found.app)) {
        return loadComponent(context, { ...query, context: folder });
      }
    }
  }
  return undefined;
}

/** For a command that changes a component's files. */
export async function loadNamedComponent(context: Context, query: NamedQuery): Promise<Component> {
  if (!query.component) return loadComponent(context, query);
  const found = await findNamedComponent(context, query, query.component);
  if (found) return found;
  throw new UserError(`No component named "${query.component}" is in, under or beside ${componentFolder(query)}.`, {
    hint: 'Name its folder with --context.',
  });
}

/** For a read-only command, which also works without the component's files. */
export async function findListedComponent(context: Context, query: NamedQuery): Promise<Component> {
  if (!query.component) return loadComponent(context, query);
  const found = await findNamedComponent(context, query, query.component);
  return found ?? componentWithoutFiles(query.component, query, await findNeighbour(context, query, query.component));
}
