import { UserError } from '../../base/errors.js';
import type { KubeObject, ObjectRef } from '../../kube/object.js';
import { type Binding, type BoundService, linkedComponent } from '../render/binding.js';
import { MissingFieldError } from '../render/go-template.js';
import { linkData, type Offer } from '../render/link-data.js';
import { serviceObjectName } from '../render/record.js';
import type { Data } from '../render/secrets.js';
import { CATALOG_TYPES } from '../render/service-catalog.js';
import { type Context, step } from '../../base/context.js';
import { poll } from '../../base/poll.js';
import { platformIn } from '../cluster-kinds.js';
import { type ServiceScope, timeoutOf } from '../scope.js';
import { componentOffer } from './component-offer.js';
import { summarize } from './links.js';
import type { Gathered } from './resource-offer.js';

export interface LinkState {
  /** The variables or files, as far as they are known. */
  data: Data;
  /** The reason why the link's data is incomplete. */
  problem?: UserError;
  /** Whether the problem may go away if odo waits. */
  pending?: boolean;
  /** What a resource of the target's kind usually has, and this one does not. */
  expected?: string;
  /** The linked component, if it is not pushed yet. Its address is then predicted. */
  absentComponent?: string;
}

/** Finds a link's target. `resolveLinks` passes a lookup in which the devfile takes precedence over the platform. */
export type Lookup = (
  reference: ObjectRef,
  fromPlatform: () => Promise<KubeObject | undefined>,
) => Promise<KubeObject | undefined>;

/** How long to wait for an operator to add connection details to a new resource that declares no binding rules. */
const OPERATOR_GRACE_MS = 30_000;

function isNew(object: KubeObject | undefined): boolean {
  return Math.abs(Date.now() - Date.parse(object?.metadata.creationTimestamp ?? '')) < OPERATOR_GRACE_MS;
}

/**
 * The Service Catalog names a Secret after its service. odo's own Secret names also include the application, which may
 * have changed since the link was saved.
 */
function locate(binding: Binding, service: BoundService, app: string): BoundService {
  if (!binding.service || binding.service === service.name) return service;
  return { ...service, name: serviceObjectName(binding.service, app) };
}

async function offerOf(
  context: Context,
  scope: ServiceScope,
  binding: Binding,
  service: BoundService,
  lookup: Lookup,
): Promise<Offer & Gathered> {
  const platform = await platformIn(context, scope.platform, service.namespace);
  const object = await lookup(service, () => platform.get(service));
  if (object) {
    const { gatherFrom } = await import('./resource-offer.js');
    return { service, object, ...(await gatherFrom(context, platform, object, binding.detectResources)) };
  }
  const instance = { ...CATALOG_TYPES.instance, name: service.name };
  const awaitsBroker =
    binding.service === service.name && (await platform.serves(instance)) && (await platform.get(instance));
  return { service, data: new Map(), lacking: awaitsBroker ? `Secret "${service.name}"` : undefined };
}

/** Reads the link's current data once, without waiting. */
export async function gatherLink(
  context: Context,
  scope: ServiceScope,
  binding: Binding,
  lookup: Lookup = (_, fromPlatform) => fromPlatform(),
): Promise<LinkState> {
  const { platform, app } = scope;
  const { target } = summarize(binding, app);
  const component = linkedComponent(binding, app);
  const { namespace } = binding.services[0]!;
  const offers: (Offer & Gathered)[] = await Promise.all(
    component
      ? [componentOffer(await platformIn(context, platform, namespace), binding, { name: component, app })]
      : binding.services.map((service) => offerOf(context, scope, binding, locate(binding, service, app), lookup)),
  );
  const incomplete = (problem: UserError, pending: boolean): LinkState => ({ data: new Map(), problem, pending });

  const lacking = offers.find((offer) => offer.lacking)?.lacking;
  if (lacking) {
    const hint = `See \`odo service describe ${target}\`.`;
    return incomplete(new UserError(`Service "${target}" does not have ${lacking} yet.`, { hint }), true);
  }
  if (!component && offers.some(({ object }) => !object)) {
    const hint = `Create it with \`odo service create\`, or remove the link with \`odo unlink ${binding.name}\`.`;
    return incomplete(
      new UserError(`Link "${binding.name}" points to "${target}", which does not exist.`, { hint }),
      false,
    );
  }

  const hasNewResource = offers.some(({ object }) => object?.apiVersion.includes('.') && isNew(object));
  try {
    const data = linkData(binding, offers);
    const expected = offers.find((offer) => offer.expected)?.expected;
    return {
      data,
      expected,
      pending: (data.size === 0 || !!expected) && hasNewResource,
      absentComponent: offers[0]?.object ? undefined : component,
    };
  } catch (error) {
    if (!(error instanceof MissingFieldError)) throw error;
    // An operator adds to the status and to the data, not to what the user wrote.
    return incomplete(error, hasNewResource && error.path[1] !== 'spec' && error.path[1] !== 'metadata');
  }
}

/** Like `gatherLink`, but waits while the link's data is pending. */
export async function awaitLink(
  context: Context,
  scope: ServiceScope,
  binding: Binding,
  lookup?: Lookup,
): Promise<LinkState> {
  const look = (): Promise<LinkState> => gatherLink(context, scope, binding, lookup);
  const state = await look();
  if (!state.pending) return state;
  return step(context, `Waiting for the connection details of ${summarize(binding, scope.app).target}`, async () => {
    const last = await poll(context, timeoutOf(scope), look, ({ pending }) => !pending);
    if (last.problem) throw last.problem;
    return last;
  });
}
