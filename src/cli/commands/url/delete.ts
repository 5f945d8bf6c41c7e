import { defineCommand } from '../../command.js';
import { forceFlag, nowFlag } from '../../flags.js';
import { namedComponentFlags } from '../../named-flags.js';

export default defineCommand({
  path: 'url delete',
  summary: 'Delete a URL',
  examples: [
    { title: 'Delete it with the next push', command: 'odo url delete shop' },
    { title: 'Delete it at once, without asking', command: 'odo url delete shop --force --now' },
  ],
  args: [{ name: 'name', description: 'The URL' }],
  flags: { ...forceFlag, ...nowFlag, ...namedComponentFlags },
  async run({ args: [name = ''], context, flags, ui }) {
    const { deleteUrl } = await import('../../../workflows/url/delete.js');
    await deleteUrl(context, flags, { ...flags, name });
    ui.done(`Deleted the URL ${name}${flags.now ? '' : '; `odo push` applies that'}`, { name, kind: 'URL' });
  },
});
