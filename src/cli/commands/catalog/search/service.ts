import { defineCommand } from '../../../command.js';
import { contextFlag, projectFlag } from '../../../flags.js';
import * as json from '../../../../json/index.js';

export default defineCommand({
  path: 'catalog search service',
  aliases: ['catalog search services'],
  summary: 'Search the services that can be created',
  examples: [{ title: 'Everything about PostgreSQL', command: 'odo catalog search service postgres' }],
  args: [{ name: 'term', description: 'Part of the name of a service, an operator or a kind' }],
  flags: { ...contextFlag, ...projectFlag },
  async run({ args: [term = ''], context, flags, ui }) {
    const { searchCatalog } = await import('../../../../workflows/service/browse.js');
    const { catalogTables } = await import('../../../service-display.js');
    const catalog = await searchCatalog(context, flags, term);
    ui.result(json.serviceCatalog(catalog), () => catalogTables(catalog));
  },
});
