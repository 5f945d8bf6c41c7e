import { posix } from 'node:path';
import type { KubeObject } from '../kube/object.js';
import { toDnsLabel } from '../base/names.js';
import { addToContainer, addVolumes, mapContainers, type PodContainer, type PodSpec } from '../kube/pod-spec.js';

export interface PodLink {
  name: string;
  secret: KubeObject;
  asFiles: boolean;
  /** The folder of its files, if that is not its name. */
  folder?: string;
  /** Variables that take the value of one key. */
  env?: { name: string; key: string }[];
}

const ROOT_VARIABLE = 'SERVICE_BINDING_ROOT';
const DEFAULT_ROOT = '/bindings';

function volumeNameOf(link: PodLink): string {
  return toDnsLabel(`link-${link.name}`);
}

function mountLinks(container: PodContainer, links: PodLink[]): PodContainer {
  if (links.length === 0) return container;
  const stated = container.env?.find(({ name }) => name === ROOT_VARIABLE);
  const env = stated ? container.env : [{ name: ROOT_VARIABLE, value: DEFAULT_ROOT }, ...(container.env ?? [])];
  const volumeMounts = links.map((link) => ({
    name: volumeNameOf(link),
    mountPath: posix.join(stated?.value ?? DEFAULT_ROOT, link.folder ?? link.name),
    readOnly: true,
  }));
  return addToContainer({ ...container, env }, { volumeMounts });
}

/** They come first, so that the container's own can refer to them. One that it sets itself is left alone. */
function addVariables(container: PodContainer, links: readonly PodLink[]): PodContainer {
  const variables = links.flatMap(({ secret, env = [] }) =>
    env.map(({ name, key }) => ({ name, valueFrom: { secretKeyRef: { name: secret.metadata.name, key } } })),
  );
  const own = container.env ?? [];
  const added = new Map(variables.map((variable) => [variable.name, variable]));
  for (const { name } of own) added.delete(name);
  return added.size > 0 ? { ...container, env: [...added.values(), ...own] } : container;
}

/** Gives every container the links' Secrets, as variables or as files under `SERVICE_BINDING_ROOT`. */
export function addLinks(spec: PodSpec, links: readonly PodLink[]): PodSpec {
  const asFiles = links.filter((link) => link.asFiles);
  const envFrom = links
    .filter((link) => !link.asFiles)
    .map(({ secret }) => ({ secretRef: { name: secret.metadata.name } }));
  return addVolumes(
    mapContainers(spec, (container) =>
      mountLinks(addVariables(addToContainer(container, { envFrom }), links), asFiles),
    ),
    asFiles.map((link) => ({ name: volumeNameOf(link), secret: { secretName: link.secret.metadata.name } })),
  );
}
