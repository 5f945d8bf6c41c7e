/** A chart's objects pass between a push, which writes them itself, and the Helm release of a deploy. */
import { type KubeObject, refOf } from '../kube/object.js';
import type { Platform } from '../platform/platform.js';
import { LABELS } from '../render/labels.js';
import { isOdoManager, moveFields } from './adopt.js';

const RELEASE_NAME = 'meta.helm.sh/release-name';
const RELEASE_NAMESPACE = 'meta.helm.sh/release-namespace';
const HELM_MANAGER = 'helm';

const isOdoOrHelm = (manager: string): boolean => isOdoManager(manager) || manager === HELM_MANAGER;

export const HOOK_ANNOTATION = 'helm.sh/hook';

/** The Helm release that the object is part of. */
export function releaseOf({ metadata }: KubeObject): string | undefined {
  return metadata.annotations?.[RELEASE_NAME];
}

/** Helm 4 refuses to change a field that another manager owns, and removes only its own. */
export function giveFieldsToHelm(platform: Platform, live: KubeObject): Promise<void> {
  return moveFields(platform, live, isOdoOrHelm, HELM_MANAGER);
}

/** Marks the object as Helm does, so that the release adopts it in place, with its data. */
export async function giveToRelease(platform: Platform, live: KubeObject, release: string): Promise<void> {
  const labels = { [LABELS.managedBy]: 'Helm', [LABELS.mode]: 'Deploy', [LABELS.manifest]: null };
  const annotations = { [RELEASE_NAME]: release, [RELEASE_NAMESPACE]: platform.namespace };
  await giveFieldsToHelm(platform, await platform.patch(refOf(live), { metadata: { labels, annotations } }));
}

export async function takeFromRelease(platform: Platform, live: KubeObject): Promise<void> {
  const annotations = { [RELEASE_NAME]: null, [RELEASE_NAMESPACE]: null };
  const patched = await platform.patch(refOf(live), { metadata: { annotations } });
  await moveFields(platform, patched, isOdoOrHelm, 'odo');
}
