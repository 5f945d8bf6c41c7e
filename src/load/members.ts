/** The components that a command with `--all` is about. */
import { relative } from 'node:path';
import { silenced, warnOfEach, type Context } from '../base/context.js';
import { UserError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import type { Component } from '../component/component.js';
import { variablesUnusedBy } from '../devfile/unused-variables.js';
import { type ComponentQuery, findComponentFolders, givenFolder, loadComponent } from './component.js';
import { componentOfSettings } from './neighbour.js';

export interface MembersQuery extends ComponentQuery {
  /** With none, every component below the folder. */
  names?: string[];
}

export interface Member {
  component: Component;
  /** Its events carry its name. It cannot prompt, since the members run at once. */
  context: Context;
}

export function memberOf(context: Context, component: Component): Member {
  const emit: Context['emit'] = (event) => context.emit({ ...event, component: component.name });
  return { component, context: { ...context, emit, prompter: undefined } };
}

/** The flags of the whole command, for one member. */
export function queryOf<T extends MembersQuery>({ component }: Member, query: T): T {
  return { ...query, name: undefined, context: component.folder, isOneOfSeveral: true };
}

function refuseTwins(root: string, components: Component[]): void {
  for (const { name, app, project, folder } of components) {
    const twin = components.find(
      (other) => other.folder !== folder && other.name === name && other.app === app && other.project === project,
    );
    if (!twin) continue;
    const places = [folder, twin.folder].map((path) => relative(root, path) || '.').join(' and ');
    throw new UserError(`${places} both hold a component named "${name}".`, {
      hint: 'Rename one: `odo env set Name`.',
    });
  }
}

/** Another component's broken devfile does not matter, unless it may be that of a name which was not found. */
async function pick(root: string, names: string[], loading: Map<string, Promise<Component>>): Promise<Component[]> {
  const outcomes = await Promise.allSettled(loading.values());
  const loaded = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value : []));
  const known = loaded.map(({ name }) => name);
  const missing = names.find((name) => !known.includes(name));
  if (missing === undefined) return loaded.filter(({ name }) => names.includes(name));
  for (const [folder, component] of loading) {
    if ((componentOfSettings({ context: folder })?.name ?? missing) === missing) await component;
  }
  throw new UserError(`There is no component "${missing}" below ${root}.`, {
    hint: didYouMean(missing, known) ?? `There are: ${known.join(', ')}.`,
  });
}

export async function findMembers(context: Context, { names = [], ...query }: MembersQuery): Promise<Member[]> {
  const root = givenFolder(query);
  const folders = findComponentFolders(root);
  if (folders.length === 0) {
    throw new UserError(`There is no component below ${root}.`, { hint: 'Make one with `odo create`.' });
  }
  const quiet = silenced(context);
  const loading = new Map(folders.map((folder) => [folder, loadComponent(quiet, { ...query, context: folder })]));
  const components = await (names.length > 0 ? pick(root, names, loading) : Promise.all(loading.values()));
  refuseTwins(root, components);
  const given = components.find(({ variables }) => variables)?.variables;
  warnOfEach(context, variablesUnusedBy(components, given));
  return components.map((component) => memberOf(context, component));
}
