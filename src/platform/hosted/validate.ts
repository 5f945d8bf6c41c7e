import { UserError } from '../../base/errors.js';
import type { Workload } from '../../kube/kinds.js';
import { describeObject, type KubeObject } from '../../kube/object.js';
import { allContainers, type PodContainer, type PodSpec } from '../../kube/pod-spec.js';

const VOLUME_TYPES = ['emptyDir', 'persistentVolumeClaim', 'secret', 'configMap', 'projected'];

export function isObjectName(name: unknown): boolean {
  return typeof name === 'string' && name.length <= 240 && /^[a-z0-9]([-.a-z0-9]*[a-z0-9])?$/.test(name);
}

export function leavesFolder(path: string): boolean {
  return path.startsWith('/') || path.split(/[\\/]/).includes('..');
}

export function isWorkload(object: KubeObject): object is Workload {
  return object.kind === 'Deployment' || object.kind === 'Job';
}

/** Does the API server's validation for the names that become paths and command arguments on this machine. */
export function validateObject(object: KubeObject): void {
  const problem = findProblem(object);
  if (problem) throw new UserError(`${describeObject(object)} is not valid: ${problem}.`);
}

function findProblem(object: KubeObject): string | undefined {
  if (!isObjectName(object.metadata.name)) return 'names allow only lowercase letters, digits, inner dashes and dots';
  if (!isWorkload(object)) return undefined;
  const spec = (object as Partial<Workload>).spec?.template?.spec;
  if (!Array.isArray(spec?.containers) || spec.containers.length === 0) return 'its pod has no containers';
  for (const { name, ...source } of spec.volumes ?? []) {
    if (!isObjectName(name)) return `"${name}" is not a valid volume name`;
    const type = Object.keys(source).find((key) => !VOLUME_TYPES.includes(key));
    if (type) return `volume "${name}" is of type ${type}, which only a cluster supports`;
  }
  return allContainers(spec)
    .map((container) => findContainerProblem(container, spec))
    .find(Boolean);
}

function findContainerProblem({ name, image, volumeMounts = [] }: PodContainer, spec: PodSpec): string | undefined {
  if (!isObjectName(name)) return `"${name}" is not a valid container name`;
  if (!image) return `container "${name}" has no image`;
  for (const mount of volumeMounts) {
    if (!spec.volumes?.some((volume) => volume.name === mount.name)) return `it has no volume "${mount.name}"`;
    if (!mount.mountPath || mount.mountPath.includes(':')) return `"${mount.mountPath}" is not a valid mount path`;
    if (leavesFolder(mount.subPath ?? '')) return `subPath "${mount.subPath}" points outside its volume`;
  }
  return undefined;
}
