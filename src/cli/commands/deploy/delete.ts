import { defineCommand } from '../../command.js';
import { componentFlags, forceFlag, variableFlags } from '../../flags.js';
import { NOTHING_DELETED } from '../../change-messages.js';

export default defineCommand({
  path: 'deploy delete',
  summary: 'Delete what `odo deploy` made, and leave the dev component',
  description: 'In a terminal it asks first if a volume claim is among it.',
  examples: [
    { title: "Delete this folder's deployment", command: 'odo deploy delete' },
    { title: 'Also wait until it is gone', command: 'odo deploy delete --wait' },
  ],
  flags: {
    wait: { type: 'boolean', short: 'w', description: 'Wait until everything is gone' },
    ...forceFlag,
    ...componentFlags,
    ...variableFlags,
  },
  async run({ context, flags, ui }) {
    (await import('../../../workflows/delete/from-subfolder.js')).refuseUnaskedFromSubfolder(flags);
    const { deleteDeployment } = await import('../../../workflows/deploy/delete-command.js');
    const { name, namespace, deleted } = await deleteDeployment(context, flags);
    const place = `the project ${namespace}`;
    const message = deleted?.length
      ? `Deleted ${deleted.join(', ')} from ${place}`
      : `Nothing of ${name} is deployed in ${place}`;
    ui.done(deleted ? message : NOTHING_DELETED, { name, kind: 'Deploy' });
  },
});
