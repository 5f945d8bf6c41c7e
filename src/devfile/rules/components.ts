import { childOf, isRecord } from '../../base/data.js';
import { parseQuantity } from '../../base/quantity.js';
import type { Findings } from '../findings.js';
import type { Container, Devfile, DevfileComponent } from '../model.js';
import { positionOf } from '../places.js';
import { type ContainerComponent, containersOf } from '../query.js';
import { checkUnique, choicesHint, isMalformed } from './names.js';
import { checkRemotes } from './projects.js';

export const RESERVED_VARIABLES = ['PROJECT_SOURCE', 'PROJECTS_ROOT'];

function checkQuantity<Key extends string>(
  owner: Partial<Record<Key, string>>,
  key: Key,
  findings: Findings,
): number | undefined {
  const text = owner[key];
  if (!text) return undefined;
  const quantity = parseQuantity(text);
  if (quantity !== undefined && quantity >= 0) return quantity;
  const hint = key.startsWith('cpu') ? 'Write it like 500m or 2.' : 'Write it like 512Mi or 2Gi.';
  findings.error(positionOf(owner, key), `\`${key}\` "${text}" is not a quantity.`, hint);
  return undefined;
}

function checkResources(container: Container, findings: Findings): void {
  for (const resource of ['memory', 'cpu'] as const) {
    const [requestKey, limitKey] = [`${resource}Request`, `${resource}Limit`] as const;
    const request = checkQuantity(container, requestKey, findings);
    const limit = checkQuantity(container, limitKey, findings);
    if (!request || !limit || request <= limit) continue;
    const message = `\`${requestKey}\` ${container[requestKey]} is above \`${limitKey}\` ${container[limitKey]}.`;
    findings.error(positionOf(container, requestKey), message, 'Lower the request or raise the limit.');
  }
}

function checkContainer(container: Container, volumes: string[], findings: Findings): void {
  for (const mount of container.volumeMounts ?? []) {
    if (volumes.includes(mount.name) || isMalformed(findings, 'components', mount.name)) continue;
    const hint = choicesHint(mount.name, volumes, 'volume component');
    findings.error(positionOf(mount, 'name'), `There is no volume component "${mount.name}".`, hint);
  }
  for (const variable of container.env ?? []) {
    if (!RESERVED_VARIABLES.includes(variable.name)) continue;
    const hint = 'Remove it, and use `sourceMapping` to set where the sources are mounted.';
    findings.error(positionOf(variable, 'name'), `${variable.name} is set by odo, not by \`env\`.`, hint);
  }
  checkResources(container, findings);
}

function checkEndpoints(components: DevfileComponent[], findings: Findings): void {
  const endpoints = components.flatMap(
    (each) => (each.container ?? each.kubernetes ?? each.openshift)?.endpoints ?? [],
  );
  checkUnique(endpoints, 'name', 'endpoint', findings);
  for (const endpoint of endpoints.filter(({ targetPort }) => targetPort < 1 || targetPort > 65535)) {
    findings.error(positionOf(endpoint, 'targetPort'), `${endpoint.targetPort} is not a port.`, 'Use 1 to 65535.');
  }
}

function checkSharedPorts(containers: ContainerComponent[], findings: Findings): void {
  const owners = new Map<number, ContainerComponent[]>();
  for (const component of containers) {
    for (const endpoint of component.container.endpoints ?? []) {
      const others = (owners.get(endpoint.targetPort) ?? []).filter((other) => other !== component);
      owners.set(endpoint.targetPort, [...others, component]);
      if (others.length === 0) continue;
      const inSamePod = others.find((other) => !other.container.dedicatedPod && !component.container.dedicatedPod);
      const other = inSamePod ?? others[0]!;
      const message = `The containers "${other.name}" and "${component.name}" both use port ${endpoint.targetPort}.`;
      const position = positionOf(endpoint, 'targetPort');
      if (inSamePod) findings.error(position, message, 'They share a pod: give one of them another port.');
      else findings.tolerate(position, message, 'That works in separate pods, but some devfile tools refuse it.');
    }
  }
}

function checkAnnotations(containers: ContainerComponent[], findings: Findings): void {
  for (const target of ['deployment', 'service'] as const) {
    const seen: Record<string, string> = {};
    for (const { container } of containers.filter((each) => !each.container.dedicatedPod)) {
      const annotations = container.annotation?.[target] ?? {};
      for (const [key, value] of Object.entries(annotations)) {
        if ((childOf(seen, key) ?? value) === value) continue;
        const message = `Two containers of one pod give the ${target} annotation "${key}" different values.`;
        findings.error(positionOf(annotations, key), message, 'Give it one value, or set `dedicatedPod: true`.');
      }
      Object.assign(seen, annotations);
    }
  }
}

export function checkComponents({ components = [], schemaVersion }: Devfile, findings: Findings): void {
  const wellFormed = components.filter(({ name }) => !isMalformed(findings, 'components', name));
  const volumes = components.filter(({ volume }) => volume).map(({ name }) => name);
  checkUnique(wellFormed, 'name', 'component', findings);
  for (const { container, volume, image, helm } of wellFormed) {
    if (container) checkContainer(container, volumes, findings);
    if (volume) checkQuantity(volume, 'size', findings);
    if (image?.dockerfile?.git) checkRemotes(image.dockerfile.git, 'A Dockerfile', findings);
    if (helm?.values !== undefined && typeof helm.values !== 'string' && !isRecord(helm.values)) {
      findings.error(positionOf(helm, 'values'), '`values` must be a path or a mapping.', 'Name one values file.');
    }
  }
  checkEndpoints(wellFormed, findings);
  const containers = containersOf({ schemaVersion, components: wellFormed });
  checkSharedPorts(containers, findings);
  checkAnnotations(containers, findings);
}
