import { defineCommand } from '../../command.js';
import { appFlag, contextFlag } from '../../flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'describe component',
  summary: "Show a component's devfile, the modes it runs in, and its forwarded ports",
  examples: [
    { title: "Describe this folder's component", command: 'odo describe component' },
    {
      title: 'Describe one that runs in another namespace',
      command: 'odo describe component --name api --namespace staging',
    },
  ],
  flags: {
    name: { type: 'string', value: 'NAME', description: "The component (default: the folder's)" },
    namespace: {
      type: 'string',
      value: 'NAME',
      description: "The namespace (default: the component's, else the current one)",
    },
    ...appFlag,
    ...contextFlag,
  },
  async run({ flags, context, ui }) {
    const { describeComponent } = await import('../../../workflows/inspect/describe-component.js');
    const { displayDescription } = await import('../../component-description.js');
    const description = await describeComponent(context, { ...flags, project: flags.namespace });
    ui.result(json.componentDescription(description), () => displayDescription(description));
  },
});
