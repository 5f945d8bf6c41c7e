import { defineCommand } from '../../../command.js';
import { contextFlag, projectFlag } from '../../../flags.js';
import * as json from '../../../../json/index.js';

export default defineCommand({
  path: 'catalog list services',
  aliases: ['catalog list service'],
  summary: 'List the services that can be created',
  description:
    "The built-in ones, the Service Catalog's classes or else OpenShift's Templates, and the operators' kinds.",
  examples: [{ title: 'In the current project', command: 'odo catalog list services' }],
  flags: { ...contextFlag, ...projectFlag },
  async run({ context, flags, ui }) {
    const { listCatalog } = await import('../../../../workflows/service/browse.js');
    const { catalogTables } = await import('../../../service-display.js');
    const catalog = await listCatalog(context, flags);
    ui.result(json.serviceCatalog(catalog), () => catalogTables(catalog));
  },
});
