import { allFlag, singleName } from '../all-flag.js';
import { defineCommand } from '../command.js';
import { componentFlags, variableFlags } from '../flags.js';
import { tailFlag } from '../push-flags.js';

export default defineCommand({
  path: 'logs',
  summary: 'Print the logs of all containers of the component',
  examples: [
    { title: 'Follow what `odo deploy` started', command: 'odo logs --deploy --follow' },
    { title: 'Follow two of the components below this folder', command: 'odo logs --all api db -f' },
  ],
  args: [
    {
      name: 'name',
      description: "A component other than this folder's, or a built-in service; several components with --all",
      optional: true,
      variadic: true,
    },
  ],
  flags: {
    all: allFlag,
    dev: { type: 'boolean', description: 'Only those of `push`, `watch` and `dev`', conflicts: ['deploy'] },
    deploy: { type: 'boolean', description: 'Only those of `deploy`' },
    follow: {
      type: 'boolean',
      short: 'f',
      description: 'Keep printing new lines, and wait for containers that start later',
    },
    ...tailFlag,
    ...componentFlags,
    ...variableFlags,
  },
  streamsEvents: true,
  runsUntilStopped: true,
  async run({ flags, args, context }) {
    const { showAllLogs, showMembersLogs } = await import('../../workflows/running/logs.js');
    if (flags.all) return showMembersLogs(context, { ...flags, names: args });
    await showAllLogs(context, { ...flags, name: singleName(args) });
  },
});
