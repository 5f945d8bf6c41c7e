import { singleName } from '../all-flag.js';
import { defineCommand } from '../command.js';
import { componentFlags, variableFlags } from '../flags.js';
import { commandFlags, replaceFlag, showLogFlag, syncFlags } from '../push-flags.js';
import { yamlDisplay } from '../yaml-display.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'push',
  summary: 'Run the current files once, as a script or CI does',
  description:
    'Applies its objects, syncs what has changed, builds and restarts. It ends when the application serves, and fails if it crashes. The application keeps running afterwards.',
  examples: [
    { title: 'Push the component of this folder', command: 'odo push' },
    { title: 'Build and restart even if nothing has changed', command: 'odo push --force-build --show-log' },
    { title: 'Push two of the components below this folder', command: 'odo push --all db api' },
    { title: 'Print the objects without a cluster', command: 'odo push --dry-run' },
  ],
  args: [
    {
      name: 'name',
      description: 'Its name, if the folder has no settings yet; with --all, the components to push',
      optional: true,
      variadic: true,
    },
  ],
  flags: {
    forceBuild: { type: 'boolean', short: 'f', description: 'Build and restart even if nothing has changed' },
    dryRun: { type: 'boolean', description: 'Print the objects and change nothing', conflicts: ['all'] },
    noWait: { type: 'boolean', description: 'Do not wait for the application to serve' },
    replace: { ...replaceFlag.replace, conflicts: ['dryRun', 'noWait'] },
    ...showLogFlag,
    ...commandFlags,
    ...syncFlags,
    ...componentFlags,
    ...variableFlags,
    config: { type: 'boolean', description: 'Accepted for odo 2: a push always applies the configuration' },
    source: { type: 'boolean', description: 'Accepted for odo 2: a push always syncs the source' },
    initCommand: {
      type: 'string',
      value: 'ID',
      description: 'Accepted for odo 2, where it has no effect',
      hidden: true,
    },
  },
  streamsEvents: true,
  async run({ flags, args, context, ui }) {
    const options = flags.all ? { ...flags, names: args } : { ...flags, name: singleName(args) };
    if (flags.dryRun) {
      const { dryRun } = await import('../../workflows/push/dry-run.js');
      const objects = await dryRun(context, options);
      return ui.result(json.objectList(objects), await yamlDisplay(ui, objects));
    }
    const { push, pushAll } = await import('../../workflows/push/push.js');
    await (flags.all ? pushAll : push)(context, options);
  },
});
