import { type Completer, defineCommand } from '../../command.js';
import { forceFlag, nowFlag } from '../../flags.js';
import { namedComponentFlags } from '../../named-flags.js';

const complete: Completer = async (context, flags) => {
  const { loadNamedComponent } = await import('../../../load/named.js');
  const { urlNames } = await import('../../../workflows/url/delete.js');
  return urlNames(await loadNamedComponent(context, flags));
};

export default defineCommand({
  path: 'url delete',
  summary: 'Delete a URL',
  examples: [
    { title: 'Delete it with the next push', command: 'odo url delete shop' },
    { title: 'Delete it at once, without asking', command: 'odo url delete shop --force --now' },
  ],
  args: [{ name: 'name', description: 'The URL', complete }],
  flags: { ...forceFlag, ...nowFlag, ...namedComponentFlags },
  async run({ args: [name = ''], context, flags, ui }) {
    const { deleteUrl } = await import('../../../workflows/url/delete.js');
    await deleteUrl(context, flags, { ...flags, name });
    ui.done(`Deleted the URL ${name}${flags.now ? '' : '; `odo push` applies that'}`, { name, kind: 'URL' });
  },
});
