import { UserError } from '../base/errors.js';
import { describeObject, type KubeObject, type OwnerReference, refOf, TYPES } from '../kube/object.js';
import { hasStatus } from '../cluster/errors.js';
import type { Platform } from '../platform/platform.js';
import { labelOf, LABELS, modeOf, withMetadata } from '../render/labels.js';
import { CERTIFICATE_HOST_ANNOTATION } from '../render/urls.js';
import { takeOverFields } from './adopt.js';
import type { ObjectSet } from '../kube/object-set.js';
import { isCurrent, stamped, stampOf } from './stamp.js';

/** What is written with an object but does not count towards its hash. */
export interface WriteExtras {
  owner?: KubeObject;
  annotations?: Record<string, string>;
}

export function isWritten(wanted: KubeObject, live: KubeObject | undefined, owner?: KubeObject): boolean {
  if (!isCurrent(wanted, live)) return false;
  return !owner || !!live?.metadata.ownerReferences?.some(({ uid }) => uid === owner.metadata.uid);
}

function ownerReferenceTo({ apiVersion, kind, metadata }: KubeObject): OwnerReference {
  return { apiVersion, kind, name: metadata.name, uid: metadata.uid ?? '' };
}

export async function certificateData(wanted: KubeObject, live: KubeObject | undefined): Promise<unknown> {
  const hostOf = (object?: KubeObject): string | undefined =>
    object?.metadata.annotations?.[CERTIFICATE_HOST_ANNOTATION];
  const host = hostOf(wanted);
  if (!host) return undefined;
  // People have told their browsers to trust the one that is there.
  if (host === hostOf(live)) return live?.data;
  const { selfSignedCertificate } = await import('./certificate.js');
  return selfSignedCertificate(host);
}

/** Writes the objects that differ from those in `live`, and keeps that up to date. */
export class Writer {
  /** Whether anything was written. */
  changed = false;

  constructor(
    readonly platform: Platform,
    readonly live: ObjectSet,
  ) {}

  /** An apply would take over an object of the same name, whoever made it. */
  async refuseTakenNames(wanted: readonly KubeObject[]): Promise<void> {
    const fresh = wanted.filter((object) => !this.live.has(object));
    const found = await Promise.all(fresh.map((object) => this.platform.get(refOf(object))));
    const taken = found.find((object) => object !== undefined);
    if (!taken) return;
    throw new UserError(`${describeObject(taken)} exists already, and ${describeOwner(taken)}.`, {
      hint: 'Give this component another name with `odo env set Name NAME`, or rename or delete that object.',
    });
  }

  async write<T extends KubeObject>(wanted: T, { owner, annotations }: WriteExtras = {}): Promise<T> {
    const live = this.live.get(wanted);
    if (isWritten(wanted, live, owner)) return live as T;
    if (live?.metadata.deletionTimestamp) await this.platform.delete(refOf(live), { wait: true });
    else if (live && !stampOf(live)) await takeOverFields(this.platform, live);

    const object: KubeObject = withMetadata(stamped(wanted), { annotations });
    if (owner) object.metadata.ownerReferences = [ownerReferenceTo(owner)];
    object.data ??= await certificateData(wanted, live);
    return this.stored(await this.applyOrReplace(object, live)) as T;
  }

  /** Little of a Job or a Pod can change, and neither holds anything to lose. */
  private async applyOrReplace(object: KubeObject, live: KubeObject | undefined): Promise<KubeObject> {
    try {
      return await this.platform.apply(object);
    } catch (error) {
      const isDisposable = object.kind === TYPES.job.kind || object.kind === TYPES.pod.kind;
      if (!live || !isDisposable || !hasStatus(error, 422)) throw error;
      await this.platform.delete(refOf(live), { wait: true });
      return this.platform.apply(object);
    }
  }

  async patch(object: KubeObject, mergePatch: object): Promise<KubeObject> {
    return this.stored(await this.platform.patch(refOf(object), mergePatch));
  }

  stored(object: KubeObject): KubeObject {
    this.changed = true;
    this.live.add(object);
    return object;
  }
}

export function describeOwner(object: KubeObject): string {
  const name = labelOf(object, LABELS.instance);
  if (!name || labelOf(object, LABELS.managedBy) !== 'odo') return 'odo did not push it';
  if (modeOf(object) === 'Deploy') return `\`odo deploy\` made it for the component "${name}"`;
  return `it belongs to the component "${name}" of the application "${labelOf(object, LABELS.partOf)}"`;
}
