import { defineCommand } from '../../command.js';
import { contextFlag } from '../../flags.js';

export default defineCommand({
  path: 'config view',
  summary: "Show the component's configuration",
  examples: [{ title: 'Show its name, limits, ports and environment', command: 'odo config view' }],
  flags: contextFlag,
  printsData: true,
  async run({ flags, context, ui }) {
    const { viewConfig } = await import('../../../workflows/configure/view.js');
    const { document, forPeople } = await viewConfig(context, flags);
    ui.result(document, () => forPeople);
  },
});
