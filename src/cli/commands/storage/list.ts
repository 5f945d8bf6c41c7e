import type { Display, Table } from '../../../ui/ui.js';
import type { StorageItem } from '../../../objects/storage.js';
import type { UnattachedStorage } from '../../../objects/unattached-storage.js';
import { defineCommand } from '../../command.js';
import { namedComponentFlags } from '../../named-flags.js';

/** Names the containers only when they differ in what they mount. */
function storageTable(items: StorageItem[], containerCount: number): Table {
  const rowOf = ({ metadata, spec, status }: StorageItem): Table['rows'][0] => [
    metadata.name,
    spec.size,
    spec.path,
    status,
  ];
  const alike = (item: StorageItem): StorageItem[] =>
    items.filter((other) => rowOf(other).join() === rowOf(item).join());
  if (items.every((item) => !item.spec.containerName || alike(item).length >= containerCount)) {
    return {
      columns: ['NAME', 'SIZE', 'PATH', 'STATE'],
      rows: items.filter((item) => alike(item)[0] === item).map(rowOf),
    };
  }
  return {
    columns: ['NAME', 'SIZE', 'PATH', 'CONTAINER', 'STATE'],
    rows: items.map(({ metadata, spec, status }) => [metadata.name, spec.size, spec.path, spec.containerName, status]),
  };
}

function unattachedDisplay(app: string, unattached: UnattachedStorage[]): Display {
  return [
    `\nThe application '${app}' has the following unattached storage:`,
    {
      columns: ['NAME', 'SIZE', 'COMPONENT'],
      rows: unattached.map(({ name, size, component }) => [name, size, component]),
    },
  ];
}

export default defineCommand({
  path: 'storage list',
  summary: "List the component's volumes, and the application's unattached ones",
  examples: [{ title: 'Each volume with its state', command: 'odo storage list' }],
  flags: namedComponentFlags,
  async run({ context, flags, ui }) {
    const { findListedComponent } = await import('../../../load/named.js');
    const { listDocument, listWherever } = await import('../../../objects/push-state.js');
    const { listStorage } = await import('../../../objects/storage.js');
    const { listUnattached } = await import('../../../objects/unattached-storage.js');
    const component = await findListedComponent(context, flags);
    const [items, unattached] = await listWherever(context, component, (own, platform) =>
      Promise.all([listStorage(own, platform), platform ? listUnattached(own, platform) : []]),
    );
    const declared = component.devfile.components?.filter(({ container }) => container).map(({ name }) => name) ?? [];
    const containers = new Set([...declared, ...items.flatMap(({ spec }) => spec.containerName ?? [])]);
    ui.result({ ...listDocument(items), ...(unattached.length > 0 && { unattached }) }, () => [
      items.length === 0
        ? `The component '${component.name}' has no storage attached`
        : [
            `The component '${component.name}' has the following storage attached:`,
            storageTable(items, containers.size),
          ],
      unattached.length > 0 ? unattachedDisplay(component.app, unattached) : undefined,
    ]);
  },
});
