import { singleName } from '../all-flag.js';
import { defineCommand } from '../command.js';
import { componentFlags, variableFlags } from '../flags.js';
import { commandFlags, replaceFlag, sessionFlags, showLogFlag, syncFlags } from '../push-flags.js';

export default defineCommand({
  path: 'watch',
  summary: 'Push each save while you work, with logs and forwarded ports',
  description: 'The application keeps running when the watch is stopped.',
  examples: [
    { title: 'Watch the component of this folder', command: 'odo watch' },
    { title: 'Reach port 3000 of the application at port 8080', command: 'odo watch --port-forward 8080:3000' },
    { title: 'Watch every component below this folder, with a dashboard', command: 'odo watch --all --ui' },
  ],
  args: [
    {
      name: 'name',
      description: 'A component in, below or beside this folder; several with --all',
      optional: true,
      variadic: true,
    },
  ],
  flags: {
    delay: { type: 'number', value: 'SECONDS', description: 'Wait for this much quiet before a push' },
    ...replaceFlag,
    ...showLogFlag,
    ...commandFlags,
    ...syncFlags,
    all: { ...syncFlags.all, conflicts: ['devfile', 'portForward'] },
    apiServer: { type: 'boolean', description: 'Serve the control API on loopback' },
    ...sessionFlags,
    ...componentFlags,
    ...variableFlags,
  },
  streamsEvents: true,
  runsUntilStopped: true,
  async run({ flags, args, context, ui }) {
    const { watch, watchAll } = await import('../../workflows/watch/watch.js');
    const { allSessionsControls, sessionControls } = await import('../session-controls.js');
    const front = { command: 'watch', context, ui, flags } as const;
    if (flags.all) {
      const controls = allSessionsControls(front);
      return watchAll(controls.context, { ...flags, names: args }, controls.hooks);
    }
    const name = singleName(args);
    const controls = sessionControls(front);
    await watch(controls.context, { ...flags, name }, controls.hooks);
  },
});
