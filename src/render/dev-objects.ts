import type { Claim, Deployment } from '../kube/kinds.js';
import type { KubeObject } from '../kube/object.js';
import { podVolumes, renderClaims } from './claims.js';
import type { RenderInput } from './input.js';
import { podGroups } from './pod-groups.js';
import { renderPod } from './pod.js';
import { besideOtherPods } from './same-node.js';
import { renderUrl } from './urls.js';
import { renderDeployment, renderDiscoverableServices, renderHostnames, renderService, urlsOf } from './workload.js';

export interface DevObjects {
  claims: Claim[];
  /** The main pod's Deployment is first. */
  deployments: Deployment[];
  /** Services, Ingresses, Routes and certificates. The main Deployment owns them. */
  network: KubeObject[];
}

/** The objects that run a component in dev mode. */
export function renderDevObjects(input: RenderInput): DevObjects {
  const { component } = input;
  const groups = podGroups(component);
  const claims = renderClaims(component, input.existing);
  const volumes = podVolumes(component, claims);
  const pods = groups.map((group) => ({ group, template: renderPod(input, group, volumes) }));
  const network = groups.flatMap((group) => {
    const service = renderService(input, group);
    if (!service) return [];
    return [
      service,
      ...renderDiscoverableServices(input, group),
      ...urlsOf(component, group).flatMap((url) => renderUrl(input, url, service.metadata.name)),
    ];
  });

  return {
    claims: [...claims, ...(input.base?.claims(input.existing) ?? [])],
    deployments: pods.map(({ group, template }) => {
      const others = pods.filter((other) => other.group !== group).map((other) => other.template);
      const placed = input.onCluster ? besideOtherPods(template, others, { ...input, claims }) : template;
      return renderDeployment(input, group, placed);
    }),
    network: [...network, ...renderHostnames(input, network)],
  };
}
