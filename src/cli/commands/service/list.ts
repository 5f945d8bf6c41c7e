import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';

export default defineCommand({
  path: 'service list',
  summary: 'List the services, created or only in the devfile',
  examples: [{ title: 'Those of the current application and project', command: 'odo service list' }],
  flags: componentFlags,
  async run({ context, flags, ui }) {
    const { listServices } = await import('../../../workflows/service/list.js');
    const { serviceTable } = await import('../../service-display.js');
    ui.result(await listServices(context, flags), ({ items }) => serviceTable(items));
  },
});
