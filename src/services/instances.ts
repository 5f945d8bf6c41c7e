/** The services that exist: on the platform, in the devfile, or both. */
import { ConnectionError, UserError } from '../base/errors.js';
import { isSameKind, TYPES, type KubeObject, type Labels } from '../kube/object.js';
import { didYouMean } from '../base/suggest.js';
import type { Platform } from '../platform/platform.js';
import { appSelector } from '../render/labels.js';
import { type Binding, splitApiVersion } from './render/binding.js';
import { readServiceRecord, type ServiceRecord, storedRecord } from './render/record.js';
import { CATALOG_TYPES, recordOfInstance } from './render/service-catalog.js';
import { type Context, warn } from '../base/context.js';
import { customKinds, isServiceKind, listIfAllowed } from './cluster-kinds.js';
import { readSaved, type SavedManifest, savedManifests } from './saved.js';
import type { ServiceScope } from './scope.js';

export interface ServiceInstance {
  name: string;
  /** The kind of a custom resource, else the type in the catalog. */
  type: string;
  /** Absent on a custom resource. */
  record?: ServiceRecord;
  /** The custom resource, or the object that represents the record, as read from the platform. */
  stored?: KubeObject;
  saved?: SavedManifest;
}

export function fullName({ type, name }: ServiceInstance): string {
  return `${type}/${name}`;
}

export function resourceOf({ stored, saved }: ServiceInstance): KubeObject {
  return (stored ?? saved?.object)!;
}

export function leadsTo(binding: Binding, instance: ServiceInstance): boolean {
  if (instance.record) return binding.service === instance.name;
  return binding.services.some(
    (service) => service.name === instance.name && isSameKind(service, resourceOf(instance)),
  );
}

/** @param labels an application's labels, or only odo's managed-by label to list the services of all applications */
export async function recordedServices(platform: Platform, labels: Labels): Promise<ServiceInstance[]> {
  const [secrets, instances] = await Promise.all([
    listIfAllowed(platform, TYPES.secret, labels),
    listIfAllowed(platform, CATALOG_TYPES.instance, labels),
  ]);
  return [...secrets, ...instances].flatMap((stored) => {
    const record = storedRecord(stored) ?? (instances.includes(stored) ? recordOfInstance(stored) : undefined);
    return record ? [{ name: record.name, type: record.type, record, stored }] : [];
  });
}

export async function appServiceNames(platform: Platform, app: string): Promise<string[]> {
  return (await recordedServices(platform, appSelector(app))).map(({ name }) => name);
}

export async function customResources(
  context: Context,
  platform: Platform,
  labels?: Labels,
): Promise<ServiceInstance[]> {
  const kinds = await customKinds(context, platform);
  const lists = kinds.map((kind) =>
    listIfAllowed(platform, kind, labels).catch((error: unknown) => {
      // One operator's broken webhook must not hide the services of the others.
      if (!(error instanceof ConnectionError)) throw error;
      warn(context, `Services of the kind ${kind.kind} could not be listed. ${error.message}`);
      return [];
    }),
  );
  const objects = (await Promise.all(lists)).flat();
  return objects.map((stored) => ({ name: stored.metadata.name, type: stored.kind, stored }));
}

export function savedServices({ component }: ServiceScope): ServiceInstance[] {
  if (!component) return [];
  const { records, others } = savedManifests(component);
  return [
    ...records.map((saved) => {
      const record = readSaved(component, saved, readServiceRecord);
      return { name: record.name, type: record.type, record, saved };
    }),
    ...others
      .filter(({ object }) => isServiceKind(object))
      .map((saved) => ({ name: saved.object.metadata.name, type: saved.object.kind, saved })),
  ];
}

function isSame(a: ServiceInstance, b: ServiceInstance): boolean {
  if (fullName(a) !== fullName(b)) return false;
  return a.record || b.record ? a.record?.source === b.record?.source : isSameKind(resourceOf(a), resourceOf(b));
}

/** The application's services, and the custom resources of the whole namespace, as odo lists them. */
export async function listInstances(context: Context, scope: ServiceScope): Promise<ServiceInstance[]> {
  const { platform, app } = scope;
  const stored = (
    await Promise.all([recordedServices(platform, appSelector(app)), customResources(context, platform)])
  ).flat();
  const saved = savedServices(scope);
  return [
    ...stored.map((instance) => ({ ...instance, saved: saved.find((other) => isSame(instance, other))?.saved })),
    ...saved.filter((instance) => !stored.some((other) => isSame(instance, other))),
  ].sort((a, b) => fullName(a).localeCompare(fullName(b)));
}

/** odo 2 writes `Kind/name`; odo 3 writes `name/Kind` or `name.Kind`, with or without the group and version. */
export function isCalled(word: string, name: string, kind: string, apiVersion = ''): boolean {
  const { group } = splitApiVersion(apiVersion);
  const kinds = [kind, `${kind}.${group}`, `${kind}.${apiVersion}`];
  const spellings = kinds.flatMap((text) => [`${text}/${name}`, `${name}/${text}`, `${name}.${text}`]);
  return word === name || spellings.some((spelling) => spelling.toLowerCase() === word.toLowerCase());
}

export function pickInstance(instances: ServiceInstance[], word: string): ServiceInstance | undefined {
  const matches = instances.filter((instance) =>
    isCalled(word, instance.name, instance.type, instance.record ? undefined : resourceOf(instance).apiVersion),
  );
  if (matches.length < 2) return matches[0];
  const longName = (instance: ServiceInstance): string =>
    instance.record
      ? fullName(instance)
      : `${instance.type}.${resourceOf(instance).apiVersion.split('/')[0]}/${instance.name}`;
  throw new UserError(`Several services are called "${word}".`, {
    hint: `Specify one of: ${matches.map(longName).join(', ')}.`,
  });
}

export function wordsFor(instances: ServiceInstance[]): string[] {
  return instances.flatMap((instance) => [fullName(instance), instance.name]);
}

export async function findInstance(context: Context, scope: ServiceScope, word: string): Promise<ServiceInstance> {
  const instances = await listInstances(context, scope);
  const found = pickInstance(instances, word);
  if (found) return found;
  throw new UserError(`There is no service "${word}" in project ${scope.platform.namespace}.`, {
    hint: didYouMean(word, wordsFor(instances)) ?? 'Run `odo service list` to see the existing services.',
  });
}
