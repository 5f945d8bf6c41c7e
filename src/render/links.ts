import { posix } from 'node:path';
import type { KubeObject } from '../kube/object.js';
import { toDnsLabel } from '../base/names.js';
import { addToContainer, addVolumes, mapContainers, type PodContainer, type PodSpec } from '../kube/pod-spec.js';

export interface PodLink {
  name: string;
  secret: KubeObject;
  asFiles: boolean;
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
    mountPath: posix.join(stated?.value ?? DEFAULT_ROOT, link.name),
    readOnly: true,
  }));
  return addToContainer({ ...container, env }, { volumeMounts });
}

/** Gives every container the links' Secrets, as variables or as files under `SERVICE_BINDING_ROOT`. */
export function addLinks(spec: PodSpec, links: readonly PodLink[]): PodSpec {
  const asFiles = links.filter((link) => link.asFiles);
  const envFrom = links
    .filter((link) => !link.asFiles)
    .map(({ secret }) => ({ secretRef: { name: secret.metadata.name } }));
  return addVolumes(
    mapContainers(spec, (container) => mountLinks(addToContainer(container, { envFrom }), asFiles)),
    asFiles.map((link) => ({ name: volumeNameOf(link), secret: { secretName: link.secret.metadata.name } })),
  );
}
