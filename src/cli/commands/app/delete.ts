import { defineCommand } from '../../command.js';
import { contextFlag, forceFlag, projectFlag } from '../../flags.js';
import { NOTHING_DELETED } from '../../change-messages.js';

export default defineCommand({
  path: 'app delete',
  summary: 'Delete an application: its components, services and data',
  examples: [
    { title: 'Delete the application "shop"', command: 'odo app delete shop' },
    { title: "Delete that of this folder's component, without asking", command: 'odo app delete --force' },
  ],
  args: [{ name: 'name', description: "The application (default: the component's)", optional: true }],
  flags: {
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
    const message = result.deleted
      ? `Deleted the application ${result.name} from ${result.namespace}`
      : NOTHING_DELETED;
    ui.done(message, { name: result.name, kind: 'Application' });
  },
});
