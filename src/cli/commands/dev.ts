import { UserError } from '../../base/errors.js';
import { allFlag } from '../all-flag.js';
import { defineCommand } from '../command.js';
import { componentFlags, variableFlags } from '../flags.js';
import { commandFlags, replaceFlag, sessionFlags, showLogFlag } from '../push-flags.js';
import { offerInit } from '../offer-init.js';

export default defineCommand({
  path: 'dev',
  summary: 'Watch, and remove the component when you stop',
  description: 'As `watch`, but stopping it removes the component from the platform. Volumes with data are kept.',
  examples: [
    { title: 'Develop on the cluster', command: 'odo dev' },
    { title: 'Debug on Podman, with logs', command: 'odo dev --platform podman --debug --logs' },
    { title: 'Develop every component below this folder, with a dashboard', command: 'odo dev --all --ui' },
  ],
  args: [{ name: 'name', description: 'With --all, the components to run', optional: true, variadic: true }],
  flags: {
    all: { ...allFlag, conflicts: ['portForward'] },
    ...commandFlags,
    noWatch: { type: 'boolean', description: 'Push only on the p key or through the control API' },
    noCommands: {
      type: 'boolean',
      description: 'Sync, but neither build nor start',
      conflicts: ['buildCommand', 'runCommand', 'debugCommand'],
    },
    logs: { type: 'boolean', description: "Stream the containers' logs" },
    replace: { ...replaceFlag.replace, conflicts: ['noCommands'] },
    ...showLogFlag,
    syncGitDir: { type: 'boolean', description: 'Sync the .git folder too' },
    apiServer: { type: 'boolean', description: 'Serve the control API on loopback (default: true)' },
    ...sessionFlags,
    ignoreLocalhost: { type: 'boolean', description: 'Accepted for odo 3', conflicts: ['forwardLocalhost'] },
    forwardLocalhost: {
      type: 'boolean',
      description: "Accepted for odo 3: the container's loopback is always reached",
    },
    ...componentFlags,
    ...variableFlags,
  },
  streamsEvents: true,
  runsUntilStopped: true,
  async run({ flags, args, context, ui }) {
    const { dev, devAll } = await import('../../workflows/watch/dev.js');
    const { allSessionsControls, sessionControls } = await import('../session-controls.js');
    const front = { command: 'dev', context, ui, flags } as const;
    if (flags.all) {
      const controls = allSessionsControls(front);
      return devAll(controls.context, { ...flags, names: args }, controls.hooks);
    }
    if (args.length > 0) {
      throw new UserError(`Unexpected argument "${args[0]}".`, { hint: 'To pick components by name, add --all.' });
    }
    await offerInit(context, flags);
    const controls = sessionControls(front);
    await dev(controls.context, flags, controls.hooks);
  },
});
