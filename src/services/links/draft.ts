/** Builds and validates a link from a target and flags. `odo link` and `odo add binding` both use it. */
import { UserError } from '../../base/errors.js';
import { TYPES } from '../../kube/object.js';
import { checkDnsLabel } from '../../base/names.js';
import type { Component } from '../../component/component.js';
import { workloadName } from '../../render/names.js';
import type { Binding, WorkloadReference } from '../render/binding.js';
import { applyNamingStrategy, checkKey } from '../render/link-data.js';
import { savedLinks, summarize } from './links.js';
import type { LinkTarget } from './target.js';

export function devWorkload(component: Component): WorkloadReference {
  return { apiVersion: TYPES.deployment.apiVersion, resource: 'deployments', name: workloadName(component) };
}

export function draftBinding(
  { services, component, port, service, namingStrategy }: LinkTarget,
  choices: Pick<Binding, 'name' | 'workload' | 'asFiles' | 'namingStrategy'> & { mappings?: Record<string, string> },
): Binding {
  if (choices.namingStrategy) applyNamingStrategy(choices.namingStrategy, services[0]!, 'key');
  return {
    ...choices,
    name: checkDnsLabel(choices.name, 'name for a link'),
    services,
    component,
    port,
    service,
    detectResources: true,
    namingStrategy: choices.namingStrategy || (choices.asFiles ? undefined : namingStrategy),
    mappings: Object.entries(choices.mappings ?? {}).map(([name, value]) => ({ name: checkKey(name, '--map'), value })),
  };
}

/** The same target may be linked twice only to get it both as variables and as files. */
export function refuseDuplicate(component: Component, binding: Binding): void {
  const identity = (link: Binding): string =>
    JSON.stringify([summarize(link, component.app).target, link.services[0]?.namespace, link.asFiles]);
  const saved = savedLinks(component).map((link) => link.binding);
  const twin = saved.find((other) => identity(other) === identity(binding));
  if (twin) {
    throw new UserError(
      `Component "${component.name}" is already linked to ${summarize(twin, component.app).target}.`,
      {
        hint: `To change the link, first remove it with \`odo unlink ${twin.name}\`.`,
      },
    );
  }
  if (saved.some(({ name }) => name === binding.name)) {
    throw new UserError(`Component "${component.name}" already has a link named "${binding.name}".`, {
      hint: 'Choose another name with --name.',
    });
  }
}
