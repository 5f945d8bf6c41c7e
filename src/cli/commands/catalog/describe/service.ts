import { defineCommand } from '../../../command.js';
import { contextFlag, projectFlag } from '../../../flags.js';
import { completeCatalog } from '../../../service-completion.js';
import { yamlDisplay } from '../../../yaml-display.js';
import * as json from '../../../../json/index.js';

export default defineCommand({
  path: 'catalog describe service',
  summary: "Show a service's plans and parameters, or an operator's kinds",
  examples: [
    { title: 'A built-in service', command: 'odo catalog describe service postgresql' },
    {
      title: "An operator's example",
      command: 'odo catalog describe service etcdoperator.v0.9.4/EtcdCluster --example',
    },
  ],
  args: [
    {
      name: 'type',
      description: 'A service of the catalog, OPERATOR, OPERATOR/KIND or KIND',
      complete: completeCatalog,
    },
  ],
  flags: {
    example: { type: 'boolean', short: 'e', description: "Print the operator's example manifest instead" },
    ...contextFlag,
    ...projectFlag,
  },
  printsData: true,
  async run({ args: [type = ''], context, flags, ui }) {
    const { describeFromCatalog } = await import('../../../../workflows/service/browse.js');
    const { catalogDetails } = await import('../../../service-display.js');
    const found = await describeFromCatalog(context, flags, type);
    const display = found.type === 'example' ? await yamlDisplay(ui, [found.manifest]) : () => catalogDetails(found);
    ui.result(json.catalogEntry(found), display);
  },
});
