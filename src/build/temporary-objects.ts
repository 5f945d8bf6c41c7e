import { randomBytes } from 'node:crypto';
import { messageOf } from '../base/errors.js';
import { type KubeObject, type ObjectMeta, refOf } from '../kube/object.js';
import { fitName } from '../base/names.js';
import type { BuildIo, ClusterBuildTarget } from './builder.js';

/** Leaves room for the suffix that OpenShift adds to name the build's pod. */
const MAX_PREFIX_LENGTH = 44;

export interface TemporaryObjects {
  /** Its name is unique to this build. */
  metadata: ObjectMeta;
  create: (object: KubeObject) => Promise<KubeObject>;
  /** Exempts an object from the cleanup. */
  keep: (object: KubeObject) => void;
}

/** Deletes the objects that the work creates when it succeeds, fails or is interrupted. */
export async function withTemporaryObjects<T>(
  { cluster, namePrefix, labels }: ClusterBuildTarget,
  io: BuildIo,
  work: (objects: TemporaryObjects) => Promise<T>,
): Promise<T> {
  const name = `${fitName(namePrefix, MAX_PREFIX_LENGTH)}-${randomBytes(3).toString('hex')}`;
  const made = new Set<KubeObject>();
  async function create(object: KubeObject): Promise<KubeObject> {
    io.signal.throwIfAborted();
    const stored = await cluster.create(object);
    made.add(stored);
    return stored;
  }
  try {
    return await work({ metadata: { name, labels }, create, keep: (object) => made.delete(object) });
  } finally {
    for (const object of [...made].reverse()) {
      await cluster.delete(refOf(object)).catch((error) => {
        io.warn(`The build's ${object.kind} "${object.metadata.name}" could not be deleted: ${messageOf(error)}`);
      });
    }
  }
}
