import { defineCommand } from '../../command.js';
import { componentFlags, forceFlag } from '../../flags.js';
import { completeServices } from '../../service-completion.js';

export default defineCommand({
  path: 'service delete',
  summary: 'Delete a service and its data',
  description: "It also leaves the devfile, with the component's links to it.",
  examples: [{ title: 'Without asking', command: 'odo service delete db --force' }],
  args: [{ name: 'service', description: 'NAME, or TYPE/NAME', complete: completeServices }],
  flags: { ...forceFlag, ...componentFlags },
  async run({ args: [word = ''], context, flags, ui }) {
    const { deleteService } = await import('../../../workflows/service/delete.js');
    const name = await deleteService(context, flags, word);
    ui.done(name ? `Deleted service ${name}` : 'Nothing was deleted', { name: name ?? word, kind: 'Service' });
  },
});
