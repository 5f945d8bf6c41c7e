import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';

export default defineCommand({
  path: 'debug port-forward',
  summary: "Forward the component's debug port to this machine",
  description: 'Start the debugger with `odo push --debug`. The remote port is the DebugPort setting, 5858 by default.',
  examples: [{ title: 'Let a debugger attach at port 9229', command: 'odo debug port-forward --local-port 9229' }],
  flags: {
    localPort: {
      type: 'integer',
      short: 'l',
      value: 'PORT',
      description: 'Listen here (default: 5858, else a free port)',
    },
    ...componentFlags,
  },
  streamsEvents: true,
  runsUntilStopped: true,
  async run({ flags, context }) {
    await (await import('../../../workflows/running/debug.js')).forwardDebugPort(context, flags);
  },
});
