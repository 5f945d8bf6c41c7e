/** How a later Compose file changes an earlier one, and a service the one that it extends. */
import type { Template } from '../../../component/interpolate.js';
import { asItems, asText, fail, isAbsent, type Mapping, mappingFrom, type Node, type Text, textFrom } from './nodes.js';

/** `NAME=value` or a bare `NAME`. */
function toVariable(item: Text): [string, Node] {
  const index = item.template.findIndex((part) => typeof part === 'string' && part.includes('='));
  const part = item.template[index];
  if (typeof part !== 'string') {
    if (item.value.includes('=')) {
      fail(item, 'This item gets both its name and its value from a variable.', 'Write it as NAME=${VALUE}.');
    }
    return [item.value, { ...item, kind: 'null' }];
  }
  const at = part.indexOf('=');
  const name: Template = [...item.template.slice(0, index), part.slice(0, at)];
  return [textFrom(item, name).value, textFrom(item, [part.slice(at + 1), ...item.template.slice(index + 1)])];
}

const fromList =
  (key: string, toEntry: (item: Text) => [string, Node]) =>
  (node: Node): Node =>
    node.kind === 'list'
      ? mappingFrom(
          node,
          asItems(node, key).map((item) => toEntry(asText(item, `An item of \`${key}\``))),
        )
      : node;

const asVariables = (key: string): ((node: Node) => Node) => fromList(key, toVariable);
const asNames = (key: string): ((node: Node) => Node) =>
  fromList(key, (item) => [item.value, { ...item, kind: 'null' }]);
const asList = (node: Node): Node => (node.kind === 'text' ? { ...node, kind: 'list', items: [node] } : node);

/** Values that have two forms are brought into one, in which they can be merged. */
const LONG_FORMS: Record<string, (node: Node) => Node> = {
  environment: asVariables('environment'),
  'build.args': asVariables('build.args'),
  build: (node) => (node.kind === 'text' ? mappingFrom(node, [['context', node]]) : node),
  depends_on: fromList('depends_on', (item) => {
    const condition = textFrom(item, ['service_started']);
    return [item.value, mappingFrom(item, [['condition', condition]])];
  }),
  networks: asNames('networks'),
  env_file: asList,
  tmpfs: asList,
};

export function inLongForm(node: Node, key = ''): Node {
  const long = Object.hasOwn(LONG_FORMS, key) ? LONG_FORMS[key]!(node) : node;
  if (long.kind !== 'mapping' || (key !== '' && key !== 'build')) return long;
  const entries = [...long.entries].map(
    ([name, child]) => [name, inLongForm(child, key ? `${key}.${name}` : name)] as const,
  );
  return { ...long, entries: new Map(entries) };
}

/** Here the later value replaces the earlier, even if it is a list or is empty. */
const REPLACED = /^services\n[^\n]+\n(command|entrypoint|healthcheck\ntest|(environment|build\nargs)\n.*)$/;

/**
 * Lists are joined. Their readers then keep the last of the items that mean the same. A tag stays on the result, so that
 * it acts both on the service that is extended and on earlier files.
 */
export function merge(earlier: Node, later: Node, path: readonly string[] = []): Node {
  if (later.tag || isAbsent(earlier) || REPLACED.test(path.join('\n'))) return later;
  if (isAbsent(later)) return earlier;
  if (earlier.kind === 'list' && later.kind === 'list') return { ...later, items: [...earlier.items, ...later.items] };
  if (earlier.kind !== 'mapping' || later.kind !== 'mapping') return later;
  return mergeMappings(earlier, later, path);
}

export function mergeMappings(earlier: Mapping, later: Mapping, path: readonly string[] = []): Mapping {
  const entries = new Map(earlier.entries);
  for (const [key, node] of later.entries) {
    const before = entries.get(key);
    entries.set(key, before ? merge(before, node, [...path, key]) : node);
  }
  const keyPositions = new Map([...earlier.keyPositions, ...later.keyPositions]);
  return { ...earlier, tag: undefined, entries, keyPositions };
}

/** Keeps the last item of each key, at the place of the first. */
export function lastOfEach<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return [...new Map(items.map((item) => [keyOf(item), item])).values()];
}
