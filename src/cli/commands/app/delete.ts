import { defineCommand } from '../../command.js';
import { contextFlag, forceFlag, projectFlag } from '../../flags.js';
import { appDeletionMessage } from '../../change-messages.js';

export default defineCommand({
  path: 'app delete',
  summary: 'Delete an application: its components, services and data',
  examples: [
    { title: 'Delete the application "shop"', command: 'odo app delete shop' },
    { title: "Delete that of this folder's component, without asking", command: 'odo app delete --force' },
    { title: 'Undo `odo create --from compose.yaml`', command: 'odo app delete --all' },
  ],
  args: [{ name: 'name', description: "The application (default: the component's)", optional: true }],
  flags: {
    all: {
      type: 'boolean',
      short: 'a',
      description: 'Also delete .odo and the devfiles that odo wrote, in its folders below this one',
    },
    wait: { type: 'boolean', short: 'w', description: 'Wait until its components are gone' },
    ...forceFlag,
    ...projectFlag,
    ...contextFlag,
  },
  async run({ args: [name], context, flags, ui }) {
    if (flags.force && !name)
      (await import('../../../workflows/delete/from-subfolder.js')).refuseUnaskedFromSubfolder(flags);
    const { deleteApp } = await import('../../../workflows/delete/app.js');
    const result = await deleteApp(context, flags, { ...flags, name });
    ui.done(appDeletionMessage(result), { name: result.name, kind: 'Application' });
  },
});
