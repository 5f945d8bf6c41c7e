import { UserError } from '../base/errors.js';
import { checkDnsLabel } from '../base/names.js';
import type { Component } from '../component/component.js';
import type { ComponentIdentity } from '../render/labels.js';
import type { Context } from '../base/context.js';
import { DEFAULT_APP, loadComponent, type ComponentQuery } from './component.js';
import { findNeighbour } from './neighbour.js';
import { hasFiles } from './without-files.js';

/** The component that a command is about: the folder's, or one that is known by its name alone. */
export interface Subject {
  identity: ComponentIdentity;
  /** Absent when the name is not that of the folder's component. */
  local?: Component;
  /** For `openPlatform`: the folder says where to look, also for another component. */
  where: { component?: Component; project?: string };
}

export async function findSubject(context: Context, query: ComponentQuery, name?: string): Promise<Subject> {
  const component = await (name === undefined ? loadComponent(context, query) : findNeighbour(context, query, name));
  if (!component) {
    const { namedApplicationBelow } = await import('./application-below.js');
    const below = namedApplicationBelow(query).find((each) => each.name === name);
    if (below) return findSubject(context, { ...query, context: below.folder }, name);
  }
  const where = { component, project: query.project };
  if (component && hasFiles(component) && (name ?? component.name) === component.name)
    return { identity: component, local: component, where };
  const app = query.app ?? component?.app ?? DEFAULT_APP;
  return {
    identity: { name: checkDnsLabel(name ?? '', 'component name'), app: checkDnsLabel(app, 'application name') },
    where,
  };
}

export function noSuchComponent({ name, app }: ComponentIdentity, namespace: string): UserError {
  return new UserError(`The application "${app}" of the project ${namespace} has no component "${name}".`, {
    hint: '`odo list --all-apps` shows the components that there are.',
  });
}
