import { relative } from 'node:path';
import { UserError } from '../../base/errors.js';
import { hasStatus } from '../../cluster/errors.js';
import type { Component } from '../../component/component.js';
import { LABELS, type Mode } from '../../render/labels.js';
import { confirm } from '../../base/confirm.js';
import { openPlatform } from '../../load/connect.js';
import { type Context, warn } from '../../base/context.js';
import { askOtherPlatforms } from '../../load/every-platform.js';
import { type ComponentQuery, loadComponent } from '../../load/component.js';
import { componentWithoutFiles, hasFiles } from '../../load/named.js';
import { wasPushed } from '../../objects/push-state.js';
import { describeFiles, type FileRemoval, planFileRemoval, removeFiles } from '../../remove/files.js';
import {
  carryOut,
  describeRemoval,
  findIdentities,
  isEmpty,
  planRemoval,
  skippingDamaged,
  type ComponentRemoval,
  type RemovalOptions,
} from '../../remove/removal.js';
import { findOwnComponent } from '../../load/own-component.js';

export type Deletion =
  | { name: string; declined: true }
  /** `searched` and `emptied` are the places where odo looked, and where it deleted something. */
  | { name: string; modes: Mode[]; searched: string[]; emptied: string[]; files: string[] };

export interface DeleteOptions extends RemovalOptions {
  /** The component to delete, if not the folder's. */
  name?: string;
  modes: Mode[];
  /** Also the files that odo keeps in the folder. */
  files?: boolean;
  allApps?: boolean;
  /** Also from the other platforms in use, unless the user has named one. */
  everywhere?: boolean;
  force?: boolean;
}

async function chooseComponent(
  context: Context,
  query: ComponentQuery,
  { name, files }: DeleteOptions,
): Promise<Component> {
  const own = await findOwnComponent(context, query, name);
  if (!name) return own ?? loadComponent(context, query);
  if (own?.name === name) return own;
  if (!files) return componentWithoutFiles(name, query, own);
  throw new UserError(`The files here are not those of "${name}".`, {
    hint: 'Run the command in its folder, or name that with --context.',
  });
}

async function findRemovals(
  context: Context,
  component: Component,
  { modes, allApps, everywhere }: DeleteOptions,
): Promise<ComponentRemoval[]> {
  const platform = skippingDamaged(context, await openPlatform({ ...context, prompter: undefined }, { component }));
  const others = allApps ? await findIdentities(platform, { [LABELS.instance]: component.name }) : [];
  const components = [
    component,
    ...others
      .filter(({ app }) => app !== component.app)
      .map(({ name, app }) => componentWithoutFiles(name, { app }, component)),
  ];
  const [own, elsewhere] = await Promise.all([
    Promise.all(components.map((each) => planRemoval(context, { component: each, platform }, modes))),
    everywhere
      ? askOtherPlatforms(context, { component }, platform.name, (other) =>
          planRemoval(context, { component, platform: skippingDamaged(context, other) }, modes),
        )
      : [],
  ]);
  return [...own, ...elsewhere.filter((removal) => !isEmpty(removal))];
}

/** The files may be deleted without the platform if the component was never pushed, or its project is gone. */
function mayGoOnWithout(error: unknown, component: Component): error is UserError {
  return hasStatus(error, 403, 404) || (error instanceof UserError && !wasPushed(component));
}

/** `--force` does not answer the question about the user's own devfile. */
async function chooseFiles(
  context: Context,
  component: Component,
  { own, withUsersDevfile, changed }: FileRemoval,
  force?: boolean,
): Promise<{ removed: string[]; kept: string[] }> {
  const question = `The devfile is your own, or you have changed it. Delete ${describeFiles(component, withUsersDevfile)} too?`;
  return withUsersDevfile.length > 0 && !force && (await confirm(context, question, false))
    ? { removed: [...withUsersDevfile, ...own], kept: changed }
    : { removed: own, kept: [...withUsersDevfile, ...changed] };
}

function placesOf(removals: ComponentRemoval[]): string[] {
  return [...new Set(removals.map(({ target }) => target.platform.place))];
}

/** Returns no question if there is nothing to delete. */
function questionFor(
  component: Component,
  removals: ComponentRemoval[],
  modes: Mode[],
  files: string[],
): string | undefined {
  const present = removals.filter((removal) => !isEmpty(removal));
  const parts = present.map((removal) => `${describeRemoval(removal)} from ${removal.target.platform.place}`);
  // The folder may list deployed objects that have no odo label, or are on another platform.
  const mayBeDeployed = modes.includes('Deploy') && hasFiles(component) && removals.length > 0;
  if (parts.length === 0 && mayBeDeployed) parts.push(`whatever of ${component.name} is deployed`);
  if (files.length > 0) parts.push(`odo's files in ${component.folder} (${describeFiles(component, files)})`);
  return parts.length > 0 ? `Delete ${parts.join(', and ')}?` : undefined;
}

/** Deletes a component from its platform, data and all. */
export async function deleteComponent(
  context: Context,
  query: ComponentQuery,
  options: DeleteOptions,
): Promise<Deletion> {
  const component = await chooseComponent(context, query, options);
  const { name } = component;
  const removals = await findRemovals(context, component, options).catch((error: unknown) => {
    if (!options.files || !mayGoOnWithout(error, component)) throw error;
    warn(context, `Only files are deleted. ${error.message}`);
    return [];
  });
  const found = options.files ? planFileRemoval(component) : { own: [], withUsersDevfile: [], changed: [] };
  const question = questionFor(component, removals, options.modes, found.own);
  if (question && !(await confirm(context, question, options.force))) return { name, declined: true };
  const { removed: files, kept } = await chooseFiles(context, component, found, options.force);

  const emptied: ComponentRemoval[] = [];
  for (const removal of removals) {
    if (await carryOut(context, removal, options)) emptied.push(removal);
  }
  removeFiles(component, files);
  if (kept.length > 0) {
    warn(context, `Kept ${describeFiles(component, kept)}, which may hold your work or belong with it.`);
  }
  return {
    name,
    modes: options.modes,
    searched: placesOf(removals),
    emptied: placesOf(emptied),
    files: files.map((path) => relative(component.folder, path)),
  };
}
