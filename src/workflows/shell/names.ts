import { TYPES } from '../../kube/object.js';
import { readKubeconfig } from '../../cluster/kubeconfig.js';
import type { Devfile } from '../../devfile/model.js';
import { containersOf } from '../../devfile/query.js';
import { openCluster } from '../../load/connect.js';
import type { Context } from '../../base/context.js';
import { loadComponent, type ComponentQuery } from '../../load/component.js';
import { readApplications } from '../../inspect/applications.js';
import { type NamedQuery, loadNamedComponent } from '../../load/named.js';
import { urlNames } from '../../edit/url-request.js';
import { volumeNames } from '../../edit/volume-request.js';

/** The live values of completion that many commands share. */

async function devfileOf(context: Context, { context: folder }: ComponentQuery): Promise<Devfile> {
  return (await loadComponent(context, { context: folder })).devfile;
}

export async function commandIds(context: Context, flags: ComponentQuery): Promise<string[]> {
  return (await devfileOf(context, flags)).commands?.map(({ id }) => id) ?? [];
}

export async function containerNames(context: Context, flags: ComponentQuery): Promise<string[]> {
  return containersOf(await devfileOf(context, flags)).map(({ name }) => name);
}

export async function variableNames(context: Context, flags: ComponentQuery): Promise<string[]> {
  const containers = containersOf(await devfileOf(context, flags));
  return containers.flatMap(({ container }) => container.env ?? []).map(({ name }) => name);
}

export function kubeContextNames(context: Context): Promise<string[]> {
  return Promise.resolve([...readKubeconfig(context).contexts.keys()]);
}

/** A user who may list neither Projects nor Namespaces still has the current one. */
export async function projectNames(context: Context): Promise<string[]> {
  const cluster = await openCluster(context);
  const types = [TYPES.project, TYPES.namespace];
  const lists = await Promise.all(types.map((type) => cluster.list(type).catch(() => [])));
  return [...lists.flat().map(({ metadata }) => metadata.name), cluster.namespace];
}

export async function applicationNames(context: Context, flags: ComponentQuery): Promise<string[]> {
  const { applications } = await readApplications(context, { context: flags.context, project: flags.project });
  return applications.map(({ name }) => name);
}

export async function componentNames(context: Context, flags: ComponentQuery): Promise<string[]> {
  const { applications, current } = await readApplications(context, { context: flags.context, project: flags.project });
  return applications.find(({ name }) => name === (flags.app ?? current))?.components ?? [];
}

export async function savedUrlNames(context: Context, flags: NamedQuery): Promise<string[]> {
  return urlNames(await loadNamedComponent(context, flags));
}

export async function savedVolumeNames(context: Context, flags: NamedQuery): Promise<string[]> {
  return volumeNames(await loadNamedComponent(context, flags));
}
