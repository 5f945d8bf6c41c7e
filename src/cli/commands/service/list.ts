import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'service list',
  summary: 'List the services, created or only in the devfile',
  examples: [{ title: 'Those of the current application and project', command: 'odo service list' }],
  flags: componentFlags,
  async run({ context, flags, ui }) {
    const { listServices } = await import('../../../workflows/service/list.js');
    const { serviceTable } = await import('../../service-display.js');
    const services = await listServices(context, flags);
    ui.result(json.serviceList(services), () => serviceTable(services));
  },
});
