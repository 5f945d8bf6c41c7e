import { type Context, warn } from '../base/context.js';
import { valueAt } from '../base/data.js';
import { UserError } from '../base/errors.js';
import { poll } from '../base/poll.js';
import { describeObject, type KubeObject, type ObjectType, type OwnerReference, refOf } from '../kube/object.js';
import { hasStatus } from '../cluster/errors.js';
import { inStages, isReplaceable, typesDefinedBy } from '../kube/order.js';
import type { Platform } from '../platform/platform.js';
import { isManagedByOdo, labelOf, LABELS, modeOf, withMetadata } from '../render/labels.js';
import { CERTIFICATE_HOST_ANNOTATION } from '../render/urls.js';
import { takeOverFields } from './adopt.js';
import type { ObjectSet } from '../kube/object-set.js';
import { madeBy, type Mark, marksOn } from './marks.js';
import { withAccountCleared } from './service-account.js';
import { isUpToDate, stamped, stampOf } from './stamp.js';

/** Metadata that is written with an object but left out of its hash. */
export interface WriteExtras {
  owner?: KubeObject;
  annotations?: Record<string, string>;
}

export function isWritten(wanted: KubeObject, live: KubeObject | undefined, owner?: KubeObject): boolean {
  if (!isUpToDate(wanted, live)) return false;
  return !owner || !!live?.metadata.ownerReferences?.some(({ uid }) => uid === owner.metadata.uid);
}

function ownerReferenceTo({ apiVersion, kind, metadata }: KubeObject): OwnerReference {
  return { apiVersion, kind, name: metadata.name, uid: metadata.uid ?? '' };
}

async function certificateData(wanted: KubeObject, live: KubeObject | undefined): Promise<unknown> {
  const hostOf = (object?: KubeObject): string | undefined =>
    object?.metadata.annotations?.[CERTIFICATE_HOST_ANNOTATION];
  const host = hostOf(wanted);
  if (!host) return undefined;
  // Keep the existing certificate: users may have told their browsers to trust it.
  if (host === hostOf(live)) return live?.data;
  const { selfSignedCertificate } = await import('./certificate.js');
  return selfSignedCertificate(host);
}

export interface WriterOptions {
  /** Applies every object and stores no hash, so that changes made by others are undone. A deploy does this. */
  always?: boolean;
  /** The folder that pushes. New objects get its mark. */
  maker?: Mark;
  signal?: AbortSignal;
}

const DEFINITION_TIMEOUT_MS = 30_000;

/** Applies the objects that differ from those in `live`, and keeps `live` up to date. */
export class Writer {
  /** Whether anything was written. */
  changed = false;

  constructor(
    readonly platform: Platform,
    readonly live: ObjectSet,
    private readonly options: WriterOptions = {},
  ) {}

  /** The annotations for a new object. */
  get makersMark(): Record<string, string> {
    return madeBy(this.options.maker);
  }

  /** Fails if someone else has an object of the same name, which an apply would take over. */
  async refuseTakenNames(wanted: readonly KubeObject[]): Promise<void> {
    const fresh = wanted.filter((object) => !this.live.has(object));
    const found = await Promise.all(fresh.map((object) => this.platform.get(refOf(object))));
    const taken = found.find((object) => object !== undefined);
    if (!taken) return;
    const isHostname = valueAt(fresh[found.indexOf(taken)], ['spec', 'clusterIP']) === 'None';
    throw new UserError(`${describeObject(taken)} exists already, and ${describeOwner(taken)}.`, {
      hint: isHostname
        ? 'A host name serves one application in a namespace. Use another with --project, or edit dev.odo.hostnames.'
        : 'Give this component another name with `odo env set Name NAME`, or rename or delete that object.',
    });
  }

  async write<T extends KubeObject>(wanted: T, { owner, annotations }: WriteExtras = {}): Promise<T> {
    const { always } = this.options;
    const live = this.live.get(wanted);
    if (!always && isWritten(wanted, live, owner)) return live as T;
    if (live?.metadata.deletionTimestamp) await this.deleteAndWait(live);
    else if (live && !stampOf(live)) await takeOverFields(this.platform, live);

    const marks = live && !live.metadata.deletionTimestamp ? marksOn(live) : this.makersMark;
    const object: KubeObject = withMetadata(always ? wanted : stamped(wanted), {
      annotations: always ? annotations : { ...annotations, ...marks },
    });
    if (owner) object.metadata.ownerReferences = [ownerReferenceTo(owner)];
    object.data ??= await certificateData(wanted, live);
    return this.stored(await this.applyOrReplace(withAccountCleared(object, live))) as T;
  }

  /** Writes each object after those that it may depend on, whatever their order in the list. */
  async writeAll(
    context: Context,
    objects: readonly KubeObject[],
    onWritten?: (wanted: KubeObject, stored: KubeObject) => void,
  ): Promise<void> {
    for (const stage of inStages(objects)) {
      for (const object of stage) {
        context.signal.throwIfAborted();
        const stored = await this.write(object);
        onWritten?.(object, stored);
      }
      await Promise.all(stage.flatMap(typesDefinedBy).map((type) => this.awaitKind(context, type)));
    }
  }

  /** Discovery lists a new kind a moment after its definition is established, and cannot be watched. */
  private async awaitKind(context: Context, type: ObjectType): Promise<void> {
    if (await poll(context, DEFINITION_TIMEOUT_MS, () => this.platform.serves(type, { uncached: true }))) return;
    warn(
      context,
      `The cluster does not serve ${type.kind} in ${type.apiVersion} yet, though its definition is applied.`,
      {
        hint: 'Look at the conditions of the CustomResourceDefinition: its names may clash with those of another.',
      },
    );
  }

  private async applyOrReplace(object: KubeObject): Promise<KubeObject> {
    try {
      const stored = await this.platform.apply(object);
      // An apply succeeds on an object that is being deleted, and does not save it.
      if (!stored.metadata.deletionTimestamp) return stored;
    } catch (error) {
      if (!isReplaceable(object) || !hasStatus(error, 422)) throw error;
    }
    await this.deleteAndWait(object);
    return this.platform.apply(object);
  }

  private async deleteAndWait(object: KubeObject): Promise<void> {
    await this.platform.delete(refOf(object), { wait: true, signal: this.options.signal });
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
  if (!name || !isManagedByOdo(object)) return 'odo did not push it';
  if (modeOf(object) === 'Deploy') return `\`odo deploy\` made it for the component "${name}"`;
  return `it belongs to the component "${name}" of the application "${labelOf(object, LABELS.partOf)}"`;
}
