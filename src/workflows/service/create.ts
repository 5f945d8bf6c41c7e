import { UserError } from '../../base/errors.js';
import { type KubeObject, refOf } from '../../kube/object.js';
import { appSelector, withMetadata } from '../../render/labels.js';
import { asDevManifest } from '../../objects/manifests.js';
import { getIfServed } from '../../objects/read.js';
import { type Context, step } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { removeInstance } from '../../services/remove.js';
import { draftService, type ServiceDraft, type ServiceRequest } from '../../services/draft.js';
import { awaitCustomResource, awaitService } from '../../services/ensure.js';
import { fullName, recordedServices, savedServices, type ServiceInstance } from '../../services/instances.js';
import { type ServiceItem, serviceItem } from '../../services/status.js';
import { bindingSecret } from '../../services/providers/provider.js';
import { providerOf } from '../../services/providers/provider-of.js';
import { saveManifest } from '../../services/save.js';
import { openScope, type ServiceScope } from '../../services/scope.js';
import { ownerName, storeSecretParameters, withSecretParameters } from '../../services/secret-parameters.js';

export interface CreateServiceOptions extends ComponentQuery, ServiceRequest {
  inlined?: boolean;
  wait?: boolean;
}

export type CreateResult = { manifest: KubeObject } | { service: ServiceItem };

async function refuseTakenName(scope: ServiceScope, { manifest, record }: ServiceDraft): Promise<void> {
  const { platform, app } = scope;
  const { name } = manifest.metadata;
  const clashes = (other: ServiceInstance): boolean =>
    other.name === name && (record ? !!other.record : other.type === manifest.kind);
  const references = record
    ? [bindingSecret(record, app), ...(await (await providerOf(record.source)).objects(scope, record))]
    : [refOf(manifest)];
  const [services, ...objects] = await Promise.all([
    record ? recordedServices(platform, appSelector(app)) : [],
    ...references.map((reference) => getIfServed(platform, reference)),
  ]);
  const service = [...services, ...savedServices(scope)].find(clashes);
  const object = objects.find(Boolean);
  if (!service && !object) return;
  const holder = service ? `Service ${fullName(service)}` : `${object?.kind} "${object?.metadata.name}"`;
  const place = service?.stored || object ? `project ${platform.namespace}` : 'the devfile, and a push will make it';
  throw new UserError(`${holder} exists already in ${place}.`, {
    hint: `Put another name after the type, as in \`odo service create TYPE ${name}-2\`.`,
  });
}

/** A service saved in the devfile belongs to the component. Any other belongs to the application. */
async function make(
  context: Context,
  scope: ServiceScope,
  { manifest, record, secrets }: ServiceDraft,
): Promise<KubeObject> {
  const { platform, app, component } = scope;
  await storeSecretParameters(scope, record?.name ?? ownerName(manifest), secrets);
  if (record) {
    const provider = await providerOf(record.source);
    await provider.make(context, scope, record, secrets);
    return (await provider.inspect(scope, record)).primary!;
  }
  const whole = await withSecretParameters(context, scope, manifest);
  return platform.apply(
    component ? asDevManifest(whole, component) : withMetadata(whole, { labels: appSelector(app) }),
  );
}

async function completeRequest(
  context: Context,
  scope: ServiceScope,
  options: CreateServiceOptions,
): Promise<CreateServiceOptions> {
  if (options.words.length > 0 || options.fromFile) return options;
  if (!context.prompter) {
    throw new UserError('Say which service to create: there is no terminal to ask on.', {
      hint: 'Such as `odo service create postgresql`. `odo catalog list services` shows what there is.',
    });
  }
  const { askService } = await import('../../services/ask.js');
  const asked = await askService(context, context.prompter, scope);
  return {
    ...options,
    ...asked,
    parameters: [...(asked.parameters ?? []), ...(options.parameters ?? [])],
    wait: options.wait || asked.wait,
  };
}

export async function createService(context: Context, given: CreateServiceOptions): Promise<CreateResult> {
  const scope = await openScope(context, given);
  const { component, platform } = scope;
  const options = await completeRequest(context, scope, given);
  const draft = await draftService(context, scope, options);
  const { manifest, record } = draft;
  if (options.dryRun) return { manifest };
  if (!record && !platform.can.useKubernetesApi) {
    throw new UserError(`${manifest.kind} needs an operator, which only a cluster has.`, {
      hint: 'Add --platform cluster.',
    });
  }
  await refuseTakenName(scope, draft);

  const saved = { entry: { name: manifest.metadata.name }, object: manifest };
  const instance: ServiceInstance = {
    name: manifest.metadata.name,
    type: record?.type ?? manifest.kind,
    record,
    saved,
  };
  const stored = await step(context, `Creating service ${fullName(instance)}`, async () => {
    try {
      const made = await make(context, scope, draft);
      if (component) saveManifest(component, manifest, options.inlined);
      return made;
    } catch (error) {
      // The name was free, so any object with it was created by this attempt.
      await removeInstance(scope, instance).catch(() => undefined);
      throw error;
    }
  });
  if (options.wait) await (record ? awaitService(context, scope, record) : awaitCustomResource(context, scope, stored));
  const latest = record ? stored : ((await platform.get(refOf(stored))) ?? stored);
  return { service: await serviceItem(scope, { ...instance, stored: latest, saved: component && saved }) };
}
