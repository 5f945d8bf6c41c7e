import { isRecord } from '../base/data.js';
import { UserError } from '../base/errors.js';
import type { Component } from '../component/component.js';
import type { Container, Endpoint, EnvVar } from '../devfile/model.js';
import type { ContainerComponent } from '../devfile/query.js';
import { overrideContainer } from './overrides.js';
import { type EnvSource, type PodContainer, shieldFromExpansion } from '../kube/pod-spec.js';

/** On a container component: a list of Kubernetes `envFrom` entries. */
export const ENV_FROM_ATTRIBUTE = 'dev.odo.env-from';

export interface NamedPort {
  name: string;
  port: number;
  protocol: 'TCP' | 'UDP';
}

/** One for each distinct port, named after its first endpoint where Kubernetes allows that name. */
export function portsOf(endpoints: Endpoint[]): NamedPort[] {
  const ports = new Map<string, NamedPort>();
  for (const { name, targetPort: port, protocol } of endpoints) {
    const fallback = protocol === 'udp' ? `udp-${port}` : `port-${port}`;
    const isAllowed = name.length <= 15 && /^[a-z0-9]+(-[a-z0-9]+)*$/.test(name) && /[a-z]/.test(name);
    if (ports.has(fallback)) continue;
    ports.set(fallback, { name: isAllowed ? name : fallback, port, protocol: protocol === 'udp' ? 'UDP' : 'TCP' });
  }
  return [...ports.values()];
}

export function servicePortsOf(endpoints: Endpoint[]): (NamedPort & { targetPort: number })[] {
  return portsOf(endpoints).map((port) => ({ ...port, targetPort: port.port }));
}

function resourcesOf(container: Container): PodContainer['resources'] {
  const pair = (memory?: string, cpu?: string): Record<string, string> | undefined =>
    memory || cpu ? { ...(memory && { memory }), ...(cpu && { cpu }) } : undefined;
  const limits = pair(container.memoryLimit, container.cpuLimit);
  const requests = pair(container.memoryRequest, container.cpuRequest);
  return (limits ?? requests) && { limits, requests };
}

function envSourcesOf({ name, attributes }: ContainerComponent, component: Component): EnvSource[] | undefined {
  const sources = attributes?.[ENV_FROM_ATTRIBUTE];
  if (sources === undefined || sources === null) return undefined;
  const isSource = (entry: unknown): entry is EnvSource => {
    const reference = isRecord(entry) && (entry.secretRef ?? entry.configMapRef);
    return isRecord(reference) && typeof reference.name === 'string';
  };
  if (Array.isArray(sources) && sources.every(isSource)) return sources.length > 0 ? sources : undefined;
  throw new UserError(`The attribute ${ENV_FROM_ATTRIBUTE} of "${name}" must be a list of Secrets and ConfigMaps.`, {
    position: component.locate(['components', name, 'attributes', ENV_FROM_ATTRIBUTE]),
    hint: 'Write each entry as `- secretRef: {name: NAME}` or `- configMapRef: {name: NAME}`.',
  });
}

/** odo's variables come first, so that the devfile's values can refer to them as `$(NAME)`. */
function mergeEnv(ours: Record<string, string>, stated: EnvVar[] = []): EnvVar[] | undefined {
  const merged = new Map(Object.entries(ours).map(([name, value]) => [name, shieldFromExpansion(value)]));
  for (const { name, value } of stated) if (!Object.hasOwn(ours, name)) merged.set(name, value);
  return merged.size > 0 ? [...merged].map(([name, value]) => ({ name, value })) : undefined;
}

export type ContainerParts = Pick<PodContainer, 'command' | 'args' | 'volumeMounts' | 'imagePullPolicy'> & {
  /** Variables that odo sets, which replace the devfile's of the same name. */
  variables?: Record<string, string>;
};

/** Renders a container component with its overrides. The caller supplies its command and mounts. */
export function renderContainer(component: Component, source: ContainerComponent, parts: ContainerParts): PodContainer {
  const { variables = {}, ...fields } = parts;
  const ports = portsOf(source.container.endpoints ?? []);
  const container = {
    name: source.name,
    image: source.container.image,
    ...fields,
    env: mergeEnv(variables, source.container.env),
    envFrom: envSourcesOf(source, component),
    ports:
      ports.length > 0 ? ports.map(({ name, port, protocol }) => ({ name, containerPort: port, protocol })) : undefined,
    resources: resourcesOf(source.container),
  };
  return overrideContainer(container, source, component);
}
