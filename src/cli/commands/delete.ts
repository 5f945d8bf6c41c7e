import { defineCommand } from '../command.js';
import { componentFlags, forceFlag } from '../flags.js';
import { deletionMessage, s2iDeletionMessage } from '../change-messages.js';

export default defineCommand({
  path: 'delete',
  summary: 'Delete a component from where it runs, with its data',
  description: "Runs the devfile's preStop commands first, and its postStop commands last.",
  examples: [
    { title: "Delete this folder's component", command: 'odo delete' },
    { title: "Also delete what was deployed, and odo's files", command: 'odo delete --all --force' },
    { title: 'Delete a component by name, from every application', command: 'odo delete frontend --all-apps' },
  ],
  args: [{ name: 'name', description: "The component (default: the folder's)", optional: true }],
  flags: {
    all: {
      type: 'boolean',
      short: 'a',
      description: 'Also delete what was deployed, .odo, and a devfile that odo wrote',
      conflicts: ['deploy', 'allApps'],
    },
    deploy: { type: 'boolean', short: 'd', description: 'Delete only what `odo deploy` made' },
    allApps: {
      type: 'boolean',
      description: 'Delete the component of this name from every application',
      conflicts: ['app'],
    },
    showLog: { type: 'boolean', description: 'Show the output of the preStop and postStop commands' },
    s2i: {
      type: 'boolean',
      description: 'Delete the S2I component that odo 2 pushed',
      conflicts: ['deploy', 'allApps'],
    },
    wait: { type: 'boolean', short: 'w', description: 'Wait until everything is gone' },
    ...forceFlag,
    ...componentFlags,
  },
  async run({ args: [name], context, flags, ui }) {
    if (flags.force && !name)
      (await import('../../workflows/delete/from-subfolder.js')).refuseUnaskedFromSubfolder(flags);
    if (flags.s2i) {
      const { deleteS2i } = await import('../../workflows/s2i/delete.js');
      return ui.done(s2iDeletionMessage(await deleteS2i(context, { ...flags, name })));
    }
    const { deleteComponent } = await import('../../workflows/delete/component.js');
    const result = await deleteComponent(context, flags, {
      ...flags,
      name,
      modes: flags.all ? ['Dev', 'Deploy'] : [flags.deploy ? 'Deploy' : 'Dev'],
      files: flags.all,
    });
    ui.done(deletionMessage(result), { name: result.name, kind: 'Component' });
  },
});
