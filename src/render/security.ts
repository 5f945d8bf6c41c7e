import { HOME_VOLUME } from './claims.js';
import { addToContainer, addVolumes, mapContainers, type PodContainer, type PodSpec } from '../kube/pod-spec.js';

export interface SecurityFacts {
  level: 'privileged' | 'baseline' | 'restricted';
  /** OpenShift picks the UID and `fsGroup` itself. */
  assignsUser: boolean;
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

/** Adds only what the namespace's Pod Security level requires. Values that the pod already sets are kept. */
export function securePod(spec: PodSpec, security: SecurityFacts | undefined): PodSpec {
  if (security?.level !== 'restricted') return spec;
  const needsUser = ({ image, securityContext }: PodContainer): boolean =>
    !!security.imagesNeedingUser?.includes(image) &&
    (securityContext?.runAsUser ?? spec.securityContext?.runAsUser) === undefined;

  const secured = mapContainers(spec, (container) => restrict(needsUser(container) ? giveUser(container) : container));
  const containers = [...secured.containers, ...(secured.initContainers ?? [])];
  const mountsHome = containers.some(({ volumeMounts }) => volumeMounts?.includes(HOME));
  const needsGroup = mountsHome || spec.volumes?.some((volume) => volume.persistentVolumeClaim);
  return {
    ...addVolumes(secured, mountsHome ? [{ name: HOME.name, emptyDir: {} }] : []),
    securityContext: {
      runAsNonRoot: true,
      seccompProfile: { type: 'RuntimeDefault' },
      ...(needsGroup && !security.assignsUser && { fsGroup: FALLBACK_ID, fsGroupChangePolicy: 'OnRootMismatch' }),
      ...spec.securityContext,
    },
  };
}
