import { posix } from 'node:path';
import { fitName } from '../base/names.js';
import { STATE_FOLDER } from '../base/state-paths.js';
import { keepsImageFiles } from '../devfile/image-files.js';
import { type PodSpec, shieldFromExpansion } from '../kube/pod-spec.js';
import type { RenderInput } from './input.js';
import { sourcePaths } from './layout.js';
import type { PodGroup } from './pod-groups.js';
import { LOW_PORTS } from './security.js';

/**
 * Copies the folder $1 into the volume at $2, once: after a node's restart it runs again, over synced files. A file
 * that this user may not read is of no use to the container either, so only a volume that takes nothing is an error.
 */
const COPY_ONCE = [
  `[ ! -d "$2/${STATE_FOLDER}" ] || exit 0`,
  'if cd "$1" 2>/dev/null; then for name in * .[!.]* ..?*; do',
  `if [ "$name" != ${STATE_FOLDER} ] && { [ -e "$name" ] || [ -L "$name" ]; }; then`,
  'cp -a "./$name" "$2/"; [ -L "$name" ] || chmod -R u+rwX "$2/$name"; fi',
  'done 2>&1 | tail -n 5; fi',
  `mkdir "$2/${STATE_FOLDER}" && chmod 777 "$2/${STATE_FOLDER}"`,
].join('\n');

/**
 * The sources' volume hides what the image has at its path. An init container of the same image and user mounts that
 * volume elsewhere, and fills it. The copies belong to that user, so a sync can replace them whoever owns the originals.
 */
export function keepImageFiles(spec: PodSpec, input: RenderInput, { members }: PodGroup): PodSpec {
  const source = members.find(keepsImageFiles);
  const container = spec.containers.find(({ name }) => name === source?.name);
  if (!source || !container || input.runsNoImages) return spec;
  const { projectsRoot } = sourcePaths(input.component.devfile, source.container);
  const mount = container.volumeMounts?.find(({ mountPath }) => mountPath === projectsRoot);
  if (!mount) return spec;
  const mountPath = posix.join(input.supervisor.stateMount, 'sources');
  const { image, imagePullPolicy, resources, securityContext } = container;
  const copier = {
    name: fitName(`${source.name}-image-files`),
    image,
    imagePullPolicy,
    resources,
    securityContext,
    command: ['sh', '-c', COPY_ONCE, 'odo', projectsRoot, mountPath].map(shieldFromExpansion),
    volumeMounts: [{ ...mount, mountPath }],
  };
  const filled = { ...spec, initContainers: [copier, ...(spec.initContainers ?? [])] };
  const hasLowPort = container.ports?.some(({ containerPort }) => containerPort < 1024);
  if (!hasLowPort || !input.onCluster || spec.hostNetwork) return filled;
  return { ...filled, securityContext: { ...LOW_PORTS, ...spec.securityContext } };
}
