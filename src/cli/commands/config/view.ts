import { defineCommand } from '../../command.js';
import { contextFlag } from '../../flags.js';
import { yamlDisplay } from '../../yaml-display.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'config view',
  summary: "Show the component's configuration",
  examples: [{ title: 'Show its name, limits, ports and environment', command: 'odo config view' }],
  flags: contextFlag,
  printsData: true,
  async run({ flags, context, ui }) {
    const { viewConfig } = await import('../../../workflows/configure/view.js');
    const view = await viewConfig(context, flags);
    const table = 'settings' in view && { columns: ['PARAMETER', 'CURRENT_VALUE'], rows: view.values };
    ui.result(json.config(view), table ? () => table : await yamlDisplay(ui, [json.config(view).spec]));
  },
});
