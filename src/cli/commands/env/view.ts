import { ODO_API_VERSION } from '../../../base/api-version.js';
import { defineCommand } from '../../command.js';
import { contextFlag } from '../../flags.js';

export default defineCommand({
  path: 'env view',
  summary: "Show the folder's own settings",
  examples: [{ title: 'Show the name, project and debug port', command: 'odo env view' }],
  flags: contextFlag,
  async run({ flags, context, ui }) {
    const { viewSettings } = await import('../../../workflows/configure/settings.js');
    const { DEFAULT_DEBUG_PORT } = await import('../../../load/component.js');
    const spec = await viewSettings(context, flags);
    const document = { kind: 'EnvInfo', apiVersion: ODO_API_VERSION, metadata: { creationTimestamp: null }, spec };
    ui.result(document, () => ({
      columns: ['PARAMETER NAME', 'PARAMETER VALUE'],
      rows: [
        ['Name', spec.name],
        ['Project', spec.project],
        ['Application', spec.appName],
        ['DebugPort', spec.debugPort ?? DEFAULT_DEBUG_PORT],
        ['Platform', spec.platform],
        ['Ignore', spec.ignore ?? true],
      ],
    }));
  },
});
