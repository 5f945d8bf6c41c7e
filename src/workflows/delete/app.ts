import { UserError } from '../../base/errors.js';
import { checkDnsLabel } from '../../base/names.js';
import { LABELS } from '../../render/labels.js';
import { confirm } from '../../base/confirm.js';
import { openPlatform } from '../../load/connect.js';
import type { Context } from '../../base/context.js';
import type { Component } from '../../component/component.js';
import { componentFolder, type ComponentQuery } from '../../load/component.js';
import { componentsNearBelow } from '../../load/components-below.js';
import { componentWithoutFiles } from '../../load/named.js';
import { deleteAppServices } from '../../services/remove.js';
import { appServiceNames } from '../../services/instances.js';
import { findOwnComponent } from '../../load/own-component.js';
import { carryOut, describeRemoval, findIdentities, planRemoval, skippingDamaged } from '../../remove/removal.js';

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

/** Deletes the components and services that odo made for an application. */
export async function deleteApp(
  context: Context,
  query: ComponentQuery,
  options: { name?: string; force?: boolean; wait?: boolean },
): Promise<{ name: string; namespace: string; deleted: boolean }> {
  const here = await findOwnComponent(context, query, options.name);
  const known = here ? [here] : options.name === undefined ? await applicationBelow(context, query) : [];
  const [own] = known;
  const app = options.name ?? own?.app;
  if (app === undefined) {
    throw new UserError('No application is named, and this folder has no component to take one from.', {
      hint: 'Name it: `odo app delete NAME`. `odo app list` shows them.',
    });
  }
  checkDnsLabel(app, 'application name');
  const platform = await openPlatform(
    { ...context, prompter: undefined },
    { component: own, project: query.project ?? own?.project },
  );
  skippingDamaged(context, platform);
  const [identities, services] = await Promise.all([
    findIdentities(platform, { [LABELS.partOf]: app }),
    appServiceNames(platform, app),
  ]);
  if (identities.length + services.length === 0) {
    throw new UserError(`There is no application "${app}" in ${platform.namespace}.`, {
      hint: '`odo app list` shows them.',
    });
  }

  const removals = await Promise.all(
    identities.map(({ name }) => {
      const withFiles = known.find((each) => each.name === name && each.app === app);
      const component = withFiles ?? componentWithoutFiles(name, { ...query, app }, own);
      return planRemoval(context, { component, platform }, ['Dev', 'Deploy']);
    }),
  );
  const members = [...removals.map(describeRemoval), ...services.map((name) => `the service ${name}`)];
  if (
    !(await confirm(
      context,
      `Delete the application ${app} from ${platform.namespace}: ${members.join(', ')}?`,
      options.force,
    ))
  ) {
    return { name: app, namespace: platform.namespace, deleted: false };
  }
  for (const removal of removals) await carryOut(context, removal, options);
  await deleteAppServices(context, platform, app);
  return { name: app, namespace: platform.namespace, deleted: true };
}
