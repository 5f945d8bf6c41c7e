import type { Position } from '../../../base/errors.js';
import { didYouMean } from '../../../base/suggest.js';
import {
  asItems,
  asMapping,
  asText,
  entriesOf,
  fail,
  isAbsent,
  type Mapping,
  mappingFrom,
  type Node,
  type Text,
} from './nodes.js';

/** A key that nothing has read. */
export interface UnreadKey {
  /** Such as `deploy.replicas`. */
  key: string;
  node: Node;
  position: Position;
}

/** Reads a mapping by its keys, and remembers which were read. */
export class Fields {
  private readonly mapping: Mapping;
  private readonly read = new Set<string>();
  private readonly inner: Fields[] = [];

  /** @param name the keys that lead to it from the service, such as `deploy.resources` */
  constructor(
    readonly node: Node,
    private readonly name: string,
    what = `\`${name}\``,
  ) {
    this.mapping = asMapping(node, what);
  }

  get(key: string): Node | undefined {
    this.read.add(key);
    const node = this.mapping.entries.get(key);
    return isAbsent(node) ? undefined : node;
  }

  text(key: string): Text | undefined {
    const node = this.get(key);
    return node && asText(node, `\`${this.pathOf(key)}\``);
  }

  required(key: string): Text {
    return this.text(key) ?? fail(this.node, `\`${this.pathOf(key)}\` is missing here.`, 'Add it.');
  }

  flag(key: string): boolean | undefined {
    const text = this.text(key);
    if (!text || /^(true|y|yes|on|false|n|no|off)$/i.test(text.value)) return text && /^(t|y|on)/i.test(text.value);
    return fail(text, `\`${this.pathOf(key)}\` must be true or false.`);
  }

  items(key: string, mayBeText = false): Node[] {
    return asItems(this.get(key), `\`${this.pathOf(key)}\``, mayBeText);
  }

  texts(key: string, mayBeText = false): Text[] {
    return this.items(key, mayBeText).map((item) => asText(item, `An item of \`${this.pathOf(key)}\``));
  }

  entries(key: string): [string, Node][] {
    return entriesOf(this.get(key), `\`${this.pathOf(key)}\``);
  }

  /** The mapping under a key, or `node`, which is one of the key's items. */
  within(key: string, node = this.get(key)): Fields {
    const fields = new Fields(node ?? mappingFrom(this.node, []), this.pathOf(key));
    this.inner.push(fields);
    return fields;
  }

  /** Counts keys as read whose values change nothing here. */
  skip(...keys: string[]): void {
    for (const key of keys) this.read.add(key);
  }

  positionOf(key: string): Position {
    return this.mapping.keyPositions.get(key) ?? this.node.position;
  }

  refuseUnknown(known: readonly string[]): void {
    const key = [...this.mapping.entries.keys()].find((each) => !known.includes(each) && !each.startsWith('x-'));
    if (key === undefined) return;
    const hint = didYouMean(key, known) ?? 'Check its indentation, or start its name with "x-" if it is your own.';
    fail({ position: this.positionOf(key) }, `A Compose file has no key \`${key}\` here.`, hint);
  }

  unread(): UnreadKey[] {
    const own = [...this.mapping.entries]
      .filter(([key, node]) => !this.read.has(key) && !key.startsWith('x-') && !isAbsent(node))
      .map(([key, node]) => ({ key: this.pathOf(key), node, position: this.positionOf(key) }));
    return [...own, ...this.inner.flatMap((fields) => fields.unread())];
  }

  private pathOf(key: string): string {
    return this.name ? `${this.name}.${key}` : key;
  }
}
