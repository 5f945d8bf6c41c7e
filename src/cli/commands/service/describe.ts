import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';
import { completeServices } from '../../service-completion.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'service describe',
  summary: "Show a service's state and parameters",
  examples: [{ title: 'By kind and name', command: 'odo service describe EtcdCluster/myetcd' }],
  args: [{ name: 'service', description: 'NAME, or TYPE/NAME', complete: completeServices }],
  flags: componentFlags,
  async run({ args: [name = ''], context, flags, ui }) {
    const { describeService } = await import('../../../workflows/service/list.js');
    const { serviceDetails } = await import('../../service-display.js');
    const service = await describeService(context, flags, name);
    ui.result(json.service(service), () => serviceDetails(service));
  },
});
