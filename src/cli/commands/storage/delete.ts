import { defineCommand } from '../../command.js';
import { forceFlag, nowFlag } from '../../flags.js';
import { namedComponentFlags } from '../../named-flags.js';

export default defineCommand({
  path: 'storage delete',
  summary: 'Delete a volume and its data',
  description: 'The data goes with the next push, or at once if the volume is detached already.',
  examples: [{ title: 'Delete the volume "data"', command: 'odo storage delete data' }],
  args: [{ name: 'name', description: 'The volume' }],
  flags: { ...forceFlag, ...nowFlag, ...namedComponentFlags },
  async run({ args: [name = ''], context, flags, ui }) {
    const { deleteStorage } = await import('../../../workflows/storage/delete.js');
    // As in odo, `-o json` does not ask.
    const { pending } = await deleteStorage(context, flags, { name, now: flags.now, force: flags.force || ui.json });
    ui.done(`Deleted the storage ${name}${pending ? '; `odo push` deletes its data' : ''}`, { name, kind: 'Storage' });
  },
});
