import { apiGroupOf, type KubeObject, type ObjectRef, refOf } from './object.js';

/** The same for every version of a kind. */
export function keyOf(item: KubeObject | ObjectRef, homeNamespace: string): string {
  const { kind, name, namespace } = 'metadata' in item ? refOf(item) : item;
  return `${apiGroupOf(item)}/${kind}/${namespace ?? homeNamespace}/${name}`;
}

/** Objects or references, keyed by identity. Adding one again replaces it. */
export class ObjectSet<T extends KubeObject | ObjectRef = KubeObject> {
  private readonly items = new Map<string, T>();

  constructor(
    private readonly namespace: string,
    items: readonly T[] = [],
  ) {
    for (const item of items) this.add(item);
  }

  add(item: T): void {
    this.items.set(keyOf(item, this.namespace), item);
  }

  get(like: KubeObject | ObjectRef): T | undefined {
    return this.items.get(keyOf(like, this.namespace));
  }

  has(like: KubeObject | ObjectRef): boolean {
    return this.items.has(keyOf(like, this.namespace));
  }

  all(): T[] {
    return [...this.items.values()];
  }
}
