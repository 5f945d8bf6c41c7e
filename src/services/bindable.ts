import { UserError } from '../base/errors.js';
import { TYPES } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';
import { MANAGED_BY_ODO } from '../render/labels.js';
import type { Context } from '../base/context.js';
import { listIfAllowed, platformIn } from './cluster-kinds.js';
import { customResources, recordedServices, resourceOf } from './instances.js';
import { isStandalone } from './status.js';

export interface BindableService {
  name: string;
  namespace: string;
  kind: string;
  apiVersion: string;
  /** In the form that `add binding --service` accepts. */
  service: string;
}

export async function bindableIn(context: Context, platform: Platform): Promise<BindableService[]> {
  const lists = await Promise.all([recordedServices(platform, MANAGED_BY_ODO), customResources(context, platform)]);
  const services = lists
    .flat()
    .filter(isStandalone)
    .map((instance) => {
      const { name, type: kind, record } = instance;
      const { apiVersion } = resourceOf(instance);
      const service = record ? `${name}/${kind}` : `${name}/${kind}.${apiVersion}`;
      return { name, namespace: platform.namespace, kind, apiVersion, service };
    });
  return services.sort((a, b) => a.service.localeCompare(b.service));
}

export async function bindableEverywhere(context: Context, platform: Platform): Promise<BindableService[]> {
  if (!platform.can.useKubernetesApi) return bindableIn(context, platform);
  const namespaces = await listIfAllowed(
    platform,
    (await platform.serves(TYPES.project)) ? TYPES.project : TYPES.namespace,
  );
  if (namespaces.length === 0) {
    throw new UserError("You have no permission to list the cluster's namespaces.", {
      hint: 'Specify a namespace with --namespace.',
    });
  }
  const services: BindableService[] = [];
  for (const { metadata } of namespaces) {
    services.push(...(await bindableIn(context, await platformIn(context, platform, metadata.name))));
  }
  return services;
}
