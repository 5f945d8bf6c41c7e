import { defineCommand } from '../../command.js';
import { appFlag, contextFlag, forceFlag } from '../../flags.js';
import { deletionMessage } from '../../change-messages.js';

const MODES = { dev: 'Dev', deploy: 'Deploy' } as const;

export default defineCommand({
  path: 'delete component',
  summary: 'Delete what a component has in dev and deploy mode, with its data',
  examples: [
    { title: "Delete this folder's component", command: 'odo delete component' },
    { title: 'Delete one by name', command: 'odo delete component --name frontend --namespace shop' },
    { title: 'Delete only what was deployed', command: 'odo delete component --running-in deploy' },
  ],
  flags: {
    name: { type: 'string', value: 'NAME', description: "The component (default: the folder's)", conflicts: ['files'] },
    namespace: {
      type: 'string',
      value: 'NAME',
      description: "Its namespace (default: the component's, else the current one)",
    },
    runningIn: {
      type: 'string',
      value: 'MODE',
      choices: Object.keys(MODES),
      description: 'Delete from this mode only',
    },
    files: { type: 'boolean', description: 'Also delete .odo and the files that odo wrote' },
    wait: { type: 'boolean', short: 'w', description: 'Wait until everything is gone' },
    ...forceFlag,
    ...contextFlag,
    ...appFlag,
  },
  async run({ context, flags, ui }) {
    if (flags.force && !flags.name)
      (await import('../../../workflows/delete/from-subfolder.js')).refuseUnaskedFromSubfolder(flags);
    const { deleteComponent } = await import('../../../workflows/delete/component.js');
    const query = { context: flags.context, project: flags.namespace, app: flags.app };
    const modes = flags.runningIn ? [MODES[flags.runningIn as keyof typeof MODES]] : Object.values(MODES);
    const result = await deleteComponent(context, query, { ...flags, modes, everywhere: true });
    ui.done(deletionMessage(result), { name: result.name, kind: 'Component' });
  },
});
