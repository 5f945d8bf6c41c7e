import { UserError } from '../../base/errors.js';
import { checkDnsLabel } from '../../base/names.js';
import { LABELS } from '../../render/labels.js';
import { confirm } from '../../base/confirm.js';
import { openPlatform } from '../../load/connect.js';
import { type Context, warn } from '../../base/context.js';
import type { Component } from '../../component/component.js';
import { componentFolder, type ComponentQuery } from '../../load/component.js';
import { componentsNearBelow } from '../../load/components-below.js';
import { componentWithoutFiles } from '../../load/named.js';
import { deleteAppServices } from '../../services/remove.js';
import { appServiceNames } from '../../services/instances.js';
import { findOwnComponent } from '../../load/own-component.js';
import { wasPushed } from '../../objects/push-state.js';
import type { Platform } from '../../platform/platform.js';
import {
  carryOut,
  type ComponentRemoval,
  describeRemoval,
  findIdentities,
  planRemoval,
  skippingDamaged,
} from '../../remove/removal.js';
import { componentsOfApp, isOnlyOn, removeComponentFiles } from '../../remove/app-files.js';

/** The components below the folder, if they are all of one application in one place, as those of a Compose file are. */
async function applicationBelow(context: Context, query: ComponentQuery): Promise<Component[]> {
  const folders = componentsNearBelow(componentFolder(query));
  const found = await Promise.all(folders.map((folder) => findOwnComponent(context, { ...query, context: folder })));
  const components = found.filter((component) => component !== undefined);
  const pushed = components.filter(({ settings }) => settings.Platform);
  const distinct = (values: unknown[]): number => new Set(values).size;
  const isOne = distinct(components.map(({ app, project }) => `${app} ${project}`)) === 1;
  return isOne && distinct(pushed.map(({ settings }) => settings.Platform)) <= 1 ? [...pushed, ...components] : [];
}

interface OnPlatform {
  platform: Platform;
  removals: ComponentRemoval[];
  services: string[];
}

/** @param known the components whose devfiles are at hand. The first says where to look. */
async function findOnPlatform(
  context: Context,
  query: ComponentQuery,
  app: string,
  known: Component[],
): Promise<OnPlatform> {
  const [own] = known;
  const platform = await openPlatform(
    { ...context, prompter: undefined },
    { component: own, project: query.project ?? own?.project },
  );
  skippingDamaged(context, platform);
  const [identities, services] = await Promise.all([
    findIdentities(platform, { [LABELS.partOf]: app }),
    appServiceNames(platform, app),
  ]);
  const removals = await Promise.all(
    identities.map(({ name }) => {
      const withFiles = known.find((each) => each.name === name && each.app === app);
      const component = withFiles ?? componentWithoutFiles(name, { ...query, app }, own);
      return planRemoval(context, { component, platform }, ['Dev', 'Deploy']);
    }),
  );
  return { platform, removals, services };
}

export interface AppDeletion {
  name: string;
  /** Where something of it was deleted. */
  namespace?: string;
  /** The components whose files were deleted. */
  withFiles: string[];
}

/** Deletes the components and services that odo made for an application. With `all`, also odo's files below the folder. */
export async function deleteApp(
  context: Context,
  query: ComponentQuery,
  options: { name?: string; all?: boolean; force?: boolean; wait?: boolean },
): Promise<AppDeletion> {
  const here = await findOwnComponent(context, query, options.name);
  const near = here ? [here] : options.name === undefined ? await applicationBelow(context, query) : [];
  const app = options.name ?? near[0]?.app;
  if (app === undefined) {
    throw new UserError('No application is named, and this folder has no component to take one from.', {
      hint: 'Name it: `odo app delete NAME`. `odo app list` shows them.',
    });
  }
  checkDnsLabel(app, 'application name');
  const root = componentFolder(query);
  const local = options.all ? await componentsOfApp(context, root, app) : [];
  const known = [...near, ...local.filter(wasPushed), ...local];
  const found = await findOnPlatform(context, query, app, known).catch((error: unknown) => {
    if (!(error instanceof UserError) || local.length === 0 || local.some(wasPushed)) throw error;
    warn(context, `Only files are deleted. ${error.message}`);
    return undefined;
  });
  const { platform, removals = [], services = [] } = found ?? {};
  const members = [...removals.map(describeRemoval), ...services.map((name) => `the service ${name}`)];
  const withFiles = local.filter((component) => isOnlyOn(platform, component));
  if (members.length + withFiles.length === 0) {
    throw new UserError(`There is no application "${app}" in ${platform?.namespace}.`, {
      hint: '`odo app list` shows them.',
    });
  }

  const namespace = members.length > 0 ? platform?.namespace : undefined;
  const names = withFiles.map(({ name }) => name);
  const parts = [
    ...(namespace ? [`the application ${app} from ${namespace}: ${members.join(', ')}`] : []),
    ...(names.length > 0 ? [`odo's files of ${names.join(', ')}`] : []),
  ];
  if (!(await confirm(context, `Delete ${parts.join('; and ')}?`, options.force))) return { name: app, withFiles: [] };
  for (const removal of removals) await carryOut(context, removal, options);
  if (platform && namespace) await deleteAppServices(context, platform, app);
  removeComponentFiles(context, withFiles, root);
  for (const { name } of local.filter((component) => !withFiles.includes(component))) {
    warn(context, `Kept the files of ${name}, which was pushed to another place.`, {
      hint: 'Run `odo delete --all` in its folder.',
    });
  }
  return { name: app, namespace, withFiles: names };
}
