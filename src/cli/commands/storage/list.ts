import type { Display, Table } from '../../../ui/ui.js';
import type { StorageItem } from '../../../objects/storage.js';
import type { UnattachedStorage } from '../../../objects/unattached-storage.js';
import { defineCommand } from '../../command.js';
import { namedComponentFlags } from '../../named-flags.js';
import * as json from '../../../json/index.js';

/** Names the containers only when they differ in what they mount. */
function storageTable(items: StorageItem[], containerCount: number): Table {
  const rowOf = ({ name, size, path, state }: StorageItem): Table['rows'][0] => [name, size, path, state];
  const alike = (item: StorageItem): StorageItem[] =>
    items.filter((other) => rowOf(other).join() === rowOf(item).join());
  if (items.every((item) => !item.containerName || alike(item).length >= containerCount)) {
    return {
      columns: ['NAME', 'SIZE', 'PATH', 'STATE'],
      rows: items.filter((item) => alike(item)[0] === item).map(rowOf),
    };
  }
  return {
    columns: ['NAME', 'SIZE', 'PATH', 'CONTAINER', 'STATE'],
    rows: items.map(({ name, size, path, containerName, state }) => [name, size, path, containerName, state]),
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
    const { listComponentStorage } = await import('../../../workflows/storage/list.js');
    const { component, app, mounts: items, containerCount, unattached } = await listComponentStorage(context, flags);
    ui.result(json.storageList(items, unattached), () => [
      items.length === 0
        ? `The component '${component}' has no storage attached`
        : [`The component '${component}' has the following storage attached:`, storageTable(items, containerCount)],
      unattached.length > 0 ? unattachedDisplay(app, unattached) : undefined,
    ]);
  },
});
