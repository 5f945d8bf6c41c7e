/** Containers in Che's older spelling, as devfile components. */
import { MAX_ENDPOINT_NAME_LENGTH, type Container, type DevfileComponent, type Endpoint } from '../../devfile/model.js';
import { UniqueNames } from '../../devfile/unique-names.js';
import type { CheContainer, CheEndpoint, CheMount, MetaSpec, TemplateSpec } from './formats.js';

const CONTAINER_KEYS = [
  'image',
  'command',
  'args',
  'env',
  'memoryLimit',
  'memoryRequest',
  'cpuLimit',
  'cpuRequest',
  'mountSources',
] as const;

export function toEndpoint({ public: isPublic, attributes = {}, ...endpoint }: CheEndpoint): Endpoint {
  const { protocol, secure, path, ...others } = attributes as Partial<Record<'protocol' | 'secure' | 'path', unknown>>;
  return {
    exposure: isPublic === false ? 'internal' : 'public',
    ...({ protocol, path } as Partial<Endpoint>),
    ...(secure !== undefined && { secure: secure === true || secure === 'true' }),
    ...(Object.keys(others).length > 0 && { attributes: others }),
    ...endpoint,
    name: new UniqueNames(MAX_ENDPOINT_NAME_LENGTH).take(endpoint.name),
  };
}

function mountsOf({ volumes = [], volumeMounts = [] }: CheContainer): CheMount[] {
  return [...volumes, ...volumeMounts];
}

/** Only the keys that are given. */
export function toContainer(container: CheContainer): Partial<Container> {
  const given = CONTAINER_KEYS.filter((key) => container[key] !== undefined);
  const result = Object.fromEntries(given.map((key) => [key, container[key]])) as Partial<Container>;
  const volumeMounts = mountsOf(container).map(({ name, path, mountPath }) => ({ name, path: path ?? mountPath }));
  result.env &&= result.env.map(({ name, value }) => ({
    name,
    value: value.replaceAll('(CHE_PROJECTS_', '(PROJECTS_'),
  }));
  if (volumeMounts.length > 0) result.volumeMounts = volumeMounts;
  if (container.endpoints) result.endpoints = container.endpoints.map(toEndpoint);
  return result;
}

/** The volumes that the containers mount and that `existing` lacks. */
export function missingVolumes(containers: CheContainer[], existing: DevfileComponent[]): DevfileComponent[] {
  const volumes = new Map<string, DevfileComponent>();
  for (const { name, ephemeral } of containers.flatMap(mountsOf)) {
    const isKnown = existing.some((component) => component.name === name) || (volumes.has(name) && !ephemeral);
    if (!isKnown) volumes.set(name, { name, volume: ephemeral ? { ephemeral } : {} });
  }
  return [...volumes.values()];
}

export function metaToTemplate({ containers, initContainers = [], endpoints = [] }: MetaSpec): TemplateSpec {
  const ownerOf = ({ targetPort }: CheEndpoint): CheContainer | undefined =>
    containers.find(({ ports }) => ports?.some(({ exposedPort }) => exposedPort === targetPort)) ?? containers[0];
  const all = [...containers, ...initContainers];
  const components = all.map((container): DevfileComponent => {
    const own = [...endpoints.filter((endpoint) => ownerOf(endpoint) === container), ...(container.endpoints ?? [])];
    const converted = toContainer({ mountSources: false, ...container, ...(own.length > 0 && { endpoints: own }) });
    return { name: container.name!, container: converted as Container };
  });
  const commands = initContainers.map(({ name }) => ({ id: `init-${name}`, apply: { component: name! } }));
  return {
    components: [...components, ...missingVolumes(all, components)],
    ...(commands.length > 0 && { commands, events: { preStart: commands.map(({ id }) => id) } }),
  };
}
