import { relative } from 'node:path';
import { UserError } from '../base/errors.js';
import { type Context, warn } from '../base/context.js';
import { variablesUnusedBy } from '../devfile/unused-variables.js';
import { linkedComponentNames } from '../services/links/links.js';
import { givenFolder, findComponentFolders, loadComponent, type ComponentQuery } from '../load/component.js';
import { namedPlatform } from '../load/connect.js';
import { requirePushConsent } from './push-consent.js';

export interface Member {
  name: string;
  folder: string;
  /** Its events carry its name. */
  context: Context;
  /** The other members that it is linked to. */
  needs: Member[];
}

function reaches(from: Member, to: Member): boolean {
  return from === to || from.needs.some((next) => reaches(next, to));
}

/** Every component below a folder. If links form a cycle, one of them does not count for the order. */
export async function findMembers(context: Context, query: ComponentQuery): Promise<Member[]> {
  const root = givenFolder(query);
  const folders = findComponentFolders(root);
  if (folders.length === 0) {
    throw new UserError(`There is no component below ${root}.`, { hint: 'Make one with `odo create`.' });
  }
  const quiet = { ...context, emit: () => undefined };
  const components = await Promise.all(folders.map((folder) => loadComponent(quiet, { ...query, context: folder })));
  const given = components.find(({ variables }) => variables)?.variables;
  for (const { message, hint } of variablesUnusedBy(components, given)) warn(context, message, { hint });
  // The members run at once and cannot prompt. Without a terminal, each that lacks consent fails by itself.
  for (const component of context.prompter ? components : []) {
    await requirePushConsent(context, component, namedPlatform(context, component));
  }
  const members = components.map(({ name, app, project, folder }): Member => {
    const twin = components.find((other) => other.name === name && other.folder !== folder);
    if (twin && twin.app === app && twin.project === project) {
      const places = [folder, twin.folder].map((path) => relative(root, path) || '.').join(' and ');
      throw new UserError(`${places} both hold a component named "${name}".`, {
        hint: 'Rename one: `odo env set Name`.',
      });
    }
    const emit: Context['emit'] = (event) => context.emit({ ...event, component: name });
    return { name, folder, needs: [], context: { ...context, emit, prompter: undefined } };
  });
  for (const [position, member] of members.entries()) {
    const component = components[position];
    const names = component ? linkedComponentNames(component) : [];
    for (const other of members) if (names.includes(other.name) && !reaches(other, member)) member.needs.push(other);
  }
  return members;
}

/** Runs `work` for all members at once, but for each only after those that it needs. Fails if any does. */
export async function inLinkOrder(members: Member[], work: (member: Member) => Promise<void>): Promise<void> {
  const outcomes = new Map<Member, Promise<boolean>>();
  const attempt = async (member: Member): Promise<boolean> => {
    try {
      if ((await Promise.all(member.needs.map(outcomeOf))).includes(false)) {
        throw new UserError('Skipped, because a component that it is linked to has failed.');
      }
      await work(member);
      return true;
    } catch (error) {
      member.context.signal.throwIfAborted();
      member.context.emit({ type: 'failure', error });
      return false;
    }
  };
  const outcomeOf = (member: Member): Promise<boolean> => {
    const outcome = outcomes.get(member) ?? attempt(member);
    outcomes.set(member, outcome);
    return outcome;
  };
  await Promise.allSettled(members.map(outcomeOf));
  const succeeded = await Promise.all(members.map(outcomeOf));
  const failed = members.filter((_, position) => !succeeded[position]).map(({ name }) => name);
  if (failed.length > 0)
    throw new UserError(`${failed.length} of ${members.length} components failed: ${failed.join(', ')}.`);
}
