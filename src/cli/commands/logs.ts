import { defineCommand } from '../command.js';
import { componentFlags, variableFlags } from '../flags.js';

export default defineCommand({
  path: 'logs',
  summary: 'Print the logs of all containers of the component',
  examples: [{ title: 'Follow what `odo deploy` started', command: 'odo logs --deploy --follow' }],
  flags: {
    dev: { type: 'boolean', description: 'Only those of `push`, `watch` and `dev`', conflicts: ['deploy'] },
    deploy: { type: 'boolean', description: 'Only those of `deploy`' },
    follow: { type: 'boolean', short: 'f', description: 'Keep printing new lines, also of new pods' },
    ...componentFlags,
    ...variableFlags,
  },
  streamsEvents: true,
  runsUntilStopped: true,
  async run({ flags, context }) {
    await (await import('../../workflows/running/logs.js')).showAllLogs(context, flags);
  },
});
