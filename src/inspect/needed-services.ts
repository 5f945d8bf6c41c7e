/** The services that one component declares or links to, and their state. */
import { messageOf } from '../base/errors.js';
import type { Service } from '../base/overview-parts.js';
import type { Component } from '../component/component.js';
import type { ObjectRef } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';
import { appSelector } from '../render/labels.js';
import { isServiceKind } from '../services/cluster-kinds.js';
import { recordedServices } from '../services/instances.js';
import { savedLinks } from '../services/links/links.js';
import { providerOf } from '../services/providers/provider-of.js';
import { readinessOf, type Readiness } from '../services/readiness.js';
import { linkedComponent } from '../services/render/binding.js';
import { readServiceRecord } from '../services/render/record.js';
import { readSaved, savedManifests } from '../services/saved.js';

export interface NeededService {
  name: string;
  /** Empty for a service of the application that another component, or `odo service create`, has made. */
  type: string;
  /** Absent if it comes from the catalog. */
  resource?: ObjectRef;
  isLinked: boolean;
}

type State = Pick<Service, 'condition' | 'status'>;

const MISSING: State = { condition: 'broken', status: 'Missing' };

export function neededServices(component: Component): NeededService[] {
  const { records, others } = savedManifests(component);
  const declared = [
    ...records.map((saved) => {
      const { name, type } = readSaved(component, saved, readServiceRecord);
      return { name, type, isLinked: false };
    }),
    ...others
      .filter(({ object }) => isServiceKind(object))
      .map(({ object: { apiVersion, kind, metadata } }) => {
        const { name } = metadata;
        return { name, type: kind, resource: { apiVersion, kind, name }, isLinked: false };
      }),
  ];
  const linked = savedLinks(component).flatMap(({ binding }): NeededService[] => {
    if (linkedComponent(binding, component.app)) return [];
    if (binding.service) return [{ name: binding.service, type: '', isLinked: true }];
    return binding.services.map((resource) => ({ name: resource.name, type: resource.kind, resource, isLinked: true }));
  });
  const all = new Map<string, NeededService>();
  for (const service of [...declared, ...linked] as NeededService[]) {
    const key = `${service.resource?.kind}/${service.name}`;
    all.set(key, { ...service, ...all.get(key), isLinked: service.isLinked });
  }
  return [...all.values()];
}

function stateOf({ status, ready }: Readiness): State {
  return { condition: ready ? 'ok' : /NotRunning|fail|error/i.test(status) ? 'broken' : 'busy', status };
}

async function resourceState(platform: Platform, resource: ObjectRef): Promise<State> {
  const stored = await platform.get(resource);
  if (!stored) return MISSING;
  // A Secret or a Service, which a link may also name, has no state of its own.
  if (!isServiceKind(stored)) return { condition: 'ok', status: 'Ready' };
  return stateOf(readinessOf(stored));
}

export async function readServices(platform: Platform, component: Component): Promise<Service[]> {
  const { app } = component;
  let recorded: ReturnType<typeof recordedServices> | undefined;
  const read = async ({ name, type, resource }: NeededService): Promise<Service> => {
    if (resource) return { name, type, ...(await resourceState(platform, resource)) };
    const instances = await (recorded ??= recordedServices(platform, appSelector(app)));
    const record = instances.find((instance) => instance.name === name)?.record;
    if (!record) return { name, type, ...MISSING };
    const provider = await providerOf(record.source);
    return { name, type: record.type, ...stateOf(await provider.status({ platform, app, component }, record)) };
  };
  return Promise.all(
    neededServices(component).map((service) =>
      read(service).catch((error: unknown): Service => {
        const { name, type } = service;
        return { name, type, condition: 'warning', status: `Unknown: ${messageOf(error)}` };
      }),
    ),
  );
}
