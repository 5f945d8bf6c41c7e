import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'debug info',
  summary: 'Tell where the debug port is being forwarded',
  examples: [{ title: 'Find the local port in a script', command: 'odo debug info -o json' }],
  flags: componentFlags,
  async run({ flags, context, ui }) {
    const info = await (await import('../../../workflows/running/debug.js')).debugInfo(context, flags);
    ui.result(
      json.debugInfo(info),
      ({ spec }) => `Debug is running for the component on the local port : ${spec.localPort}`,
    );
  },
});
