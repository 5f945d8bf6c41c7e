import type { Claim } from '../kube/kinds.js';
import { type KubeObject, TYPES } from '../kube/object.js';
import { fitName } from '../base/names.js';
import type { Component } from '../component/component.js';
import { keepsImageFiles } from '../devfile/image-files.js';
import type { Devfile, DevfileComponent } from '../devfile/model.js';
import { containersOf, mountsSources } from '../devfile/query.js';
import { holdsData } from '../kube/order.js';
import { type ComponentIdentity, componentLabels, labelOf, LABELS } from './labels.js';
import { ofType } from './names.js';
import type { PodVolume } from '../kube/pod-spec.js';

export const SOURCE_VOLUME = 'odo-projects';
export const STATE_VOLUME = 'odo-shared-data';
export const HOME_VOLUME = 'odo-home';
/** Starts the name of a volume that stands in for one of the workload that the pod is made from. */
export const WORKLOAD_VOLUME_PREFIX = 'workload-';
export const DEFAULT_VOLUME_SIZE = '1Gi';
/** An attribute of a volume component. */
export const STORAGE_CLASS_ATTRIBUTE = 'dev.odo.storage-class';
const SOURCE_CLAIM_SIZE = '2Gi';

/** Whether any version of odo adds a volume of this name to the pod. */
export function isOwnVolume(name: string): boolean {
  return [SOURCE_VOLUME, STATE_VOLUME, HOME_VOLUME, 'odo-supervisord-shared-data'].includes(name);
}

/** The name of the devfile volume that a claim was made for. */
export function volumeOfClaim(claim: KubeObject): string | undefined {
  return labelOf(claim, LABELS.plainStorage) ?? labelOf(claim, LABELS.storage);
}

/** Like `holdsData`, but excludes the claim of the synced sources, which a push can fill again. */
export function holdsUserData(object: KubeObject): boolean {
  return holdsData(object) && volumeOfClaim(object) !== SOURCE_VOLUME;
}

export function claimLabels(component: ComponentIdentity, volume: string): Record<string, string> {
  return {
    ...componentLabels(component, 'Dev'),
    [LABELS.component]: component.name,
    [LABELS.storage]: volume,
    [LABELS.plainStorage]: volume,
    ...(volume === SOURCE_VOLUME && { [LABELS.sourceClaim]: SOURCE_VOLUME }),
  };
}

export function findClaim(objects: readonly KubeObject[], volume: string): Claim | undefined {
  return ofType<Claim>(objects, TYPES.claim).find(
    (claim) => volumeOfClaim(claim) === volume && !claim.metadata.deletionTimestamp,
  );
}

export function isSingleNodeClaim({ spec }: Claim): boolean {
  return !spec?.accessModes?.some((mode) => mode.endsWith('Many'));
}

export function claimNameOf({ name, app }: ComponentIdentity, volume: string, existing: readonly KubeObject[]): string {
  return findClaim(existing, volume)?.metadata.name ?? fitName(`${volume}-${name}-${app}`);
}

/** The volumes that some container mounts, including the source volume. */
function mountedVolumes({ devfile, preferences }: Component): DevfileComponent[] {
  const containers = containersOf(devfile).map(({ container }) => container);
  const names = new Set(containers.flatMap(({ volumeMounts = [] }) => volumeMounts.map(({ name }) => name)));
  const volumes = volumesOf(devfile).filter(({ name }) => names.has(name));
  if (!containers.some(mountsSources) || names.has(SOURCE_VOLUME)) return volumes;
  // Each pod starts from its image's files, so a claim would only hold those of an older image.
  const isEphemeral = preferences.ephemeral || containersOf(devfile).some(keepsImageFiles);
  const sources = isEphemeral ? { ephemeral: true } : { size: SOURCE_CLAIM_SIZE };
  return [{ name: SOURCE_VOLUME, volume: sources }, ...volumes];
}

export function volumesOf(devfile: Devfile): DevfileComponent[] {
  return (devfile.components ?? []).filter(({ volume }) => volume);
}

export function renderClaims(component: Component, existing: readonly KubeObject[] = []): Claim[] {
  const persistent = mountedVolumes(component).filter(({ volume }) => !volume?.ephemeral);
  return persistent.map(({ name, volume, attributes }) => {
    const storageClass = attributes?.[STORAGE_CLASS_ATTRIBUTE];
    return {
      ...TYPES.claim,
      metadata: {
        name: claimNameOf(component, name, existing),
        labels: claimLabels(component, name),
      },
      spec: {
        accessModes: ['ReadWriteOnce'],
        storageClassName: typeof storageClass === 'string' ? storageClass : undefined,
        resources: { requests: { storage: volume?.size ?? DEFAULT_VOLUME_SIZE } },
      },
    };
  });
}

/** The pod's volume for each mounted volume of the devfile, by the devfile's name. */
export function podVolumes(component: Component, claims: Claim[]): Map<string, PodVolume> {
  const volumes = new Map<string, PodVolume>([[STATE_VOLUME, { name: STATE_VOLUME, emptyDir: {} }]]);
  for (const { name, volume } of mountedVolumes(component)) {
    const claimName = findClaim(claims, name)?.metadata.name;
    if (!claimName) volumes.set(name, { name, emptyDir: { sizeLimit: volume?.size } });
    else {
      const podName = name === SOURCE_VOLUME ? name : fitName(`${claimName}-vol`);
      volumes.set(name, { name: podName, persistentVolumeClaim: { claimName } });
    }
  }
  return volumes;
}
