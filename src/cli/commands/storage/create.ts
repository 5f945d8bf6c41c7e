import { defineCommand } from '../../command.js';
import { nowFlag } from '../../flags.js';
import { namedComponentFlags } from '../../named-flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'storage create',
  summary: 'Add a volume to the component',
  description: 'Its data survives pushes, new pods and renames. It takes effect with the next push.',
  examples: [
    { title: '1 GiB at /data, shared by all containers', command: 'odo storage create data --path /data --size 1Gi' },
    { title: 'Scratch space that goes with the pod', command: 'odo storage create cache --path /cache --ephemeral' },
  ],
  args: [{ name: 'name', description: 'Its name (default: COMPONENT and four letters)', optional: true }],
  flags: {
    size: { type: 'string', value: 'SIZE', description: 'Its size (default: 1Gi)' },
    path: { type: 'string', value: 'PATH', description: 'Where to mount it (default: /NAME)' },
    container: { type: 'string', value: 'NAME', description: 'Mount it in this container only' },
    ephemeral: {
      type: 'boolean',
      description: 'Make no claim: the data goes with the pod',
      conflicts: ['storageClass'],
    },
    storageClass: { type: 'string', value: 'NAME', description: "The claim's storage class (default: the cluster's)" },
    ...nowFlag,
    ...namedComponentFlags,
  },
  async run({ args: [name], context, flags, ui }) {
    const { createStorage } = await import('../../../workflows/storage/create.js');
    const storage = await createStorage(context, flags, { ...flags, name });
    if (ui.json) return ui.result(json.storage(storage));
    ui.done(`Added the storage ${storage.name} at ${storage.path}${flags.now ? '' : '; `odo push` applies it'}`);
  },
});
