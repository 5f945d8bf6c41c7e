import { refOf, TYPES } from '../../kube/object.js';
import type { Platform } from '../../platform/platform.js';
import { labelOf } from '../../render/labels.js';
import { appSelector, SERVICE_LABEL } from '../../services/render/record.js';
import { confirm } from '../../base/confirm.js';
import { type Context, step, warn } from '../../base/context.js';
import { savedLinks } from '../../services/links/links.js';
import { devDeployment } from '../../services/links/pushed.js';
import type { ComponentQuery } from '../../load/component.js';
import { pushNow } from '../push/now.js';
import {
  customResources,
  findInstance,
  fullName,
  leadsTo,
  recordedServices,
  resourceOf,
  type ServiceInstance,
} from '../../services/instances.js';
import { componentsUsing } from './list.js';
import { providerOf } from '../../services/providers/provider-of.js';
import { removeManifests } from '../../services/save.js';
import { openScope, type ServiceScope } from '../../services/scope.js';
import { ownerName, parametersSecret } from '../../services/secret-parameters.js';

/** Deletes a service from the platform, with its data. */
export async function removeInstance(scope: ServiceScope, instance: ServiceInstance): Promise<void> {
  const { platform, app } = scope;
  const { record } = instance;
  const objects = record
    ? await (await providerOf(record.source)).objects(scope, record)
    : [refOf(resourceOf(instance))];
  const parameters = parametersSecret(record ? record.name : ownerName(resourceOf(instance)), app);
  for (const reference of [...objects, parameters]) {
    // A claim that lingers would be taken up, half deleted, by a new service of the same name.
    const wait =
      record?.source !== 'catalog' && [TYPES.deployment.kind, TYPES.claim.kind].some((kind) => kind === reference.kind);
    if (await platform.serves(reference)) await platform.delete(reference, { wait });
  }
}

/** The name of the service, or nothing if the user declined. */
export async function deleteService(
  context: Context,
  options: ComponentQuery & { force?: boolean },
  word: string,
): Promise<string | undefined> {
  const scope = await openScope(context, options);
  const { component, platform } = scope;
  const instance = await findInstance(context, scope, word);
  const name = fullName(instance);
  if (!(await confirm(context, `Delete service ${name} and its data?`, options.force))) return undefined;

  const users = (await componentsUsing(scope, instance)).filter((user) => user !== component?.name);
  const links = component ? savedLinks(component).filter(({ binding }) => leadsTo(binding, instance)) : [];
  // The devfile goes first: were it to refuse, the next push would make the service again, empty.
  if (component) removeManifests(component, [...links, ...(instance.saved ? [instance.saved] : [])]);
  if (instance.stored) await step(context, `Deleting service ${name}`, () => removeInstance(scope, instance));
  for (const user of users) {
    warn(context, `Component "${user}" is still linked to ${name}.`, {
      hint: `Run \`odo unlink ${instance.name}\` in its folder.`,
    });
  }
  if (component && links.length > 0 && (await devDeployment(platform, component))) await pushNow(context, component);
  return name;
}

/** Deletes the services that odo made in an application, and returns their names. */
export async function deleteAppServices(context: Context, platform: Platform, app: string): Promise<string[]> {
  const labels = appSelector(app);
  const instances = (
    await Promise.all([recordedServices(platform, labels), customResources(context, platform, labels)])
  ).flat();
  await Promise.all(
    instances.map((instance) =>
      step(context, `Deleting service ${fullName(instance)}`, () => removeInstance({ platform, app }, instance)),
    ),
  );
  // Such as the parameters of a custom resource that went with its component.
  const strays = (await platform.list(TYPES.secret, labels)).filter((secret) => labelOf(secret, SERVICE_LABEL));
  await Promise.all(strays.map((secret) => platform.delete(refOf(secret))));
  return instances.map(fullName);
}
