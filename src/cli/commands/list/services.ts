import { defineCommand } from '../../command.js';
import { contextFlag } from '../../flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'list services',
  aliases: ['list service'],
  summary: 'List the services that can be bound',
  examples: [{ title: 'In every namespace', command: 'odo list services --all-namespaces' }],
  flags: {
    namespace: { type: 'string', short: 'n', value: 'NAME', description: 'The namespace (default: the current one)' },
    allNamespaces: { type: 'boolean', short: 'A', description: 'Look in every namespace', conflicts: ['namespace'] },
    ...contextFlag,
  },
  async run({ context, flags, ui }) {
    const { listBindable } = await import('../../../workflows/service/bindable.js');
    const services = await listBindable(context, { ...flags, project: flags.namespace });
    ui.result(json.bindableList(services), () => ({
      columns: ['NAME', 'NAMESPACE'],
      rows: services.map(({ service, namespace }) => [service, namespace]),
      empty: 'There are no services to bind.',
    }));
  },
});
