import { defineCommand } from '../../command.js';
import { contextFlag } from '../../flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'env view',
  summary: "Show the folder's own settings",
  examples: [{ title: 'Show the name, project and debug port', command: 'odo env view' }],
  flags: contextFlag,
  async run({ flags, context, ui }) {
    const { viewSettings } = await import('../../../workflows/configure/settings.js');
    const view = await viewSettings(context, flags);
    ui.result(json.envInfo(view), () => ({
      columns: ['PARAMETER NAME', 'PARAMETER VALUE'],
      rows: [
        ['Name', view.name],
        ['Project', view.project],
        ['Application', view.app],
        ['DebugPort', view.debugPort],
        ['Platform', view.settings.Platform],
        ['Ignore', view.settings.Ignore ?? true],
      ],
    }));
  },
});
