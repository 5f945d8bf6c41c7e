import { defineCommand } from '../../../command.js';
import { contextFlag, projectFlag } from '../../../flags.js';
import { completeCatalog } from '../../../service-completion.js';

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
    if ('example' in found) {
      const { toYaml } = await import('../../../../base/yaml.js');
      return ui.result(found.example, ({ spec }) => toYaml(spec));
    }
    const value = 'operator' in found ? found.operator : 'kind' in found ? found.kind : found.offering;
    ui.result(value, () => catalogDetails(found));
  },
});
