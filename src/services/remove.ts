import { refOf, TYPES } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';
import { appSelector, labelOf } from '../render/labels.js';
import { SERVICE_LABEL } from './render/record.js';
import { type Context, step } from '../base/context.js';
import { customResources, fullName, recordedServices, resourceOf, type ServiceInstance } from './instances.js';
import { providerOf } from './providers/provider-of.js';
import type { ServiceScope } from './scope.js';
import { ownerName, parametersSecret } from './secret-parameters.js';

/** Deletes a service from the platform, with its data. */
export async function removeInstance(scope: ServiceScope, instance: ServiceInstance): Promise<void> {
  const { platform, app } = scope;
  const { record } = instance;
  const objects = record
    ? await (await providerOf(record.source)).objects(scope, record)
    : [refOf(resourceOf(instance))];
  const parameters = parametersSecret(record ? record.name : ownerName(resourceOf(instance)), app);
  for (const reference of [...objects, parameters]) {
    // Wait for the deletion, or a new service with the same name could reuse a claim that is still terminating.
    const wait =
      record?.source !== 'catalog' && [TYPES.deployment.kind, TYPES.claim.kind].some((kind) => kind === reference.kind);
    if (await platform.serves(reference)) await platform.delete(reference, { wait });
  }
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
  // Delete leftover Secrets, such as the parameters of a custom resource that was deleted with its component.
  const strays = (await platform.list(TYPES.secret, labels)).filter((secret) => labelOf(secret, SERVICE_LABEL));
  await Promise.all(strays.map((secret) => platform.delete(refOf(secret))));
  return instances.map(fullName);
}
