import { HOME_VOLUME } from './claims.js';
import {
  addToContainer,
  addVolumes,
  allContainers,
  mapContainers,
  statedUserOf,
  type PodContainer,
  type PodSpec,
} from '../kube/pod-spec.js';

export interface PodSecurity {
  level: 'privileged' | 'baseline' | 'restricted';
  /** OpenShift picks the UID itself, and adds what its own rules demand. */
  assignsUser: boolean;
  /** The only `fsGroup` that OpenShift's default rules allow in the project. */
  projectGroup?: number;
}

export interface SecurityFacts extends PodSecurity {
  /** Images that the kubelet refused to start, because their user is root or has a name. */
  imagesNeedingUser?: string[];
}

/** The UID of the first ordinary user in most images, such as `node`. */
const FALLBACK_ID = 1000;
const HOME = { name: HOME_VOLUME, mountPath: '/home/odo' };

function restrict(container: PodContainer): PodContainer {
  const { capabilities, ...stated } = container.securityContext ?? {};
  return {
    ...container,
    securityContext: {
      allowPrivilegeEscalation: false,
      capabilities: { drop: ['ALL'], ...capabilities },
      ...stated,
    },
  };
}

function giveUser(container: PodContainer): PodContainer {
  const result = { ...container, securityContext: { ...container.securityContext, runAsUser: FALLBACK_ID } };
  if (container.env?.some(({ name }) => name === 'HOME')) return result;
  result.env = [{ name: 'HOME', value: HOME.mountPath }, ...(container.env ?? [])];
  return addToContainer(result, { volumeMounts: [HOME] });
}

function restrictContainers(spec: PodSpec, { imagesNeedingUser = [] }: SecurityFacts): PodSpec {
  const needsUser = (container: PodContainer): boolean =>
    imagesNeedingUser.includes(container.image) && statedUserOf(container, spec) === undefined;

  const secured = mapContainers(spec, (container) => restrict(needsUser(container) ? giveUser(container) : container));
  return addVolumes(secured, mountsHome(secured) ? [{ name: HOME.name, emptyDir: {} }] : []);
}

/** Lets any user listen on a port such as 80, as Docker does. Every Pod Security level allows it. */
export const LOW_PORTS = { sysctls: [{ name: 'net.ipv4.ip_unprivileged_port_start', value: '0' }] };

/** An image that expects root may listen on a low port. */
function lowPortSetting(
  { containers }: PodSpec,
  { imagesNeedingUser = [] }: SecurityFacts,
): PodSpec['securityContext'] {
  const isNeeded = containers.some(
    ({ image, ports = [] }) =>
      imagesNeedingUser.includes(image) && ports.some(({ containerPort }) => containerPort < 1024),
  );
  return isNeeded ? LOW_PORTS : {};
}

/** Whether `giveUser` has just added the mount. */
function mountsHome(spec: PodSpec): boolean {
  return allContainers(spec).some(({ volumeMounts }) => volumeMounts?.includes(HOME));
}

function writesToClaim(spec: PodSpec): boolean {
  const written = allContainers(spec).flatMap(({ volumeMounts = [] }) => volumeMounts.filter((each) => !each.readOnly));
  return !!spec.volumes?.some(
    ({ name, persistentVolumeClaim }) => persistentVolumeClaim && written.some((mount) => mount.name === name),
  );
}

/** Root needs no group, and one would also open its Secrets' files to that group, which `ssh` refuses for a key. */
function runsAsRoot(spec: PodSpec): boolean {
  return allContainers(spec).every((container) => statedUserOf(container, spec) === 0);
}

/** A new disk belongs to root. With `fsGroup`, the kubelet gives it to a group that it adds to every container's user. */
function openVolumes(spec: PodSpec, { assignsUser, projectGroup }: SecurityFacts): PodSpec {
  if (!assignsUser && runsAsRoot(spec)) return spec;
  // OpenShift's `restricted-v2` would set the same group, but `anyuid` sets none.
  const fsGroup = assignsUser ? projectGroup : FALLBACK_ID;
  if (fsGroup === undefined || !(writesToClaim(spec) || mountsHome(spec))) return spec;
  // On OpenShift the UID changes with the SCC, so the files of an earlier pod must be opened to the group each time.
  const policy = !assignsUser && { fsGroupChangePolicy: 'OnRootMismatch' };
  return { ...spec, securityContext: { fsGroup, ...policy, ...spec.securityContext } };
}

/**
 * Adds what a cluster's Pod Security level and disks require. Values that the pod already sets are kept.
 * @param security absent for a pod that does not run on a cluster
 */
export function securePod(spec: PodSpec, security: SecurityFacts | undefined): PodSpec {
  if (!security) return spec;
  if (security.level !== 'restricted') return openVolumes(spec, security);
  const secured = openVolumes(restrictContainers(spec, security), security);
  const required = {
    runAsNonRoot: true,
    seccompProfile: { type: 'RuntimeDefault' },
    ...lowPortSetting(spec, security),
  };
  return { ...secured, securityContext: { ...required, ...secured.securityContext } };
}
