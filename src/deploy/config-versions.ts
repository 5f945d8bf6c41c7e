import { isRecord } from '../base/data.js';
import { isSecretOrConfigMap, refOf, type KubeObject } from '../kube/object.js';
import { ObjectSet } from '../kube/object-set.js';
import { readObjects } from '../objects/read.js';
import type { Platform } from '../platform/platform.js';
import { withConfigVersions, withEncodedData } from '../render/config-version.js';

/** A key that a controller has added, such as a token, is no edit of the manifest. */
function withKeysOf(planned: KubeObject, live: KubeObject): KubeObject {
  const pick = (field: 'data' | 'binaryData'): object => {
    const [wanted, present] = [planned[field], live[field]];
    if (!isRecord(wanted) || !isRecord(present)) return {};
    return Object.fromEntries(Object.entries(present).filter(([key]) => Object.hasOwn(wanted, key)));
  };
  return { ...live, data: pick('data'), binaryData: pick('binaryData') };
}

/** Follows the Secrets and ConfigMaps of a deploy as its steps write them, to roll out the workloads that read them. */
export class ConfigVersions {
  private readonly now: ObjectSet;

  private constructor(
    private readonly namespace: string,
    private readonly before: ObjectSet,
  ) {
    this.now = new ObjectSet(namespace, before.all());
  }

  /** Call it before any of the objects is applied. */
  static async read(platform: Platform, objects: readonly KubeObject[]): Promise<ConfigVersions> {
    const { namespace } = platform;
    const planned = objects.filter(isSecretOrConfigMap).map(withEncodedData);
    const live = new ObjectSet(namespace, await readObjects(platform, planned.map(refOf)));
    // A pod waits for one that does not exist yet, and so starts with what is planned.
    const before = planned.map((object) => withKeysOf(object, live.get(object) ?? object));
    return new ConfigVersions(namespace, new ObjectSet(namespace, before));
  }

  /** Takes the objects that a step is about to apply. */
  notice(objects: readonly KubeObject[]): void {
    for (const object of objects.filter(isSecretOrConfigMap)) this.now.add(object);
  }

  /** A workload with the version of the data that it reads. Any other object stays as it is. */
  mark(object: KubeObject, live: KubeObject | undefined): KubeObject {
    const namespaceOf = ({ metadata }: KubeObject): string => metadata.namespace ?? this.namespace;
    const data = this.now.all().filter((each) => namespaceOf(each) === namespaceOf(object));
    const [marked = object] = withConfigVersions([object, ...data], (each) =>
      each === object ? live : this.before.get(each),
    );
    return marked;
  }
}
