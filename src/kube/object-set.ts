import { groupKindOf, type KubeObject, type ObjectRef, refOf } from './object.js';

type Identifiable = KubeObject | ObjectRef;

const toRef = (item: Identifiable): ObjectRef => ('metadata' in item ? refOf(item) : item);

/** The server drops the namespace that a manifest may give to such an object. */
function isStoredClusterWide(item: Identifiable): boolean {
  return 'metadata' in item && !!item.metadata.uid && !item.metadata.namespace;
}

/** Objects or references, keyed by identity, which ignores the API version. Adding one again replaces it. */
export class ObjectSet<T extends Identifiable = KubeObject> {
  private readonly items = new Map<string, T>();

  /** @param namespace that of the items that name none */
  constructor(
    private readonly namespace: string,
    items: readonly T[] = [],
  ) {
    for (const item of items) this.add(item);
  }

  add(item: T): void {
    this.items.set(this.keyOf(item), item);
  }

  get(like: Identifiable): T | undefined {
    return this.items.get(this.keyOf(like));
  }

  has(like: Identifiable): boolean {
    return this.items.has(this.keyOf(like));
  }

  all(): T[] {
    return [...this.items.values()];
  }

  private keyOf(item: Identifiable): string {
    const { name, namespace = this.namespace } = toRef(item);
    const prefix = `${groupKindOf(item)}/${name}/`;
    if (this.items.has(prefix + namespace)) return prefix + namespace;
    for (const [key, other] of this.items) {
      if (key.startsWith(prefix) && (isStoredClusterWide(item) || isStoredClusterWide(other))) return key;
    }
    return prefix + namespace;
  }
}
