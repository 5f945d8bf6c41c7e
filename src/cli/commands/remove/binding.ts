import { defineCommand } from '../../command.js';
import { contextFlag } from '../../flags.js';
import { completeLinks } from '../../service-completion.js';

export default defineCommand({
  path: 'remove binding',
  summary: 'Remove a link from the devfile',
  description: 'As `odo unlink`, but by the name alone, and with no push.',
  examples: [{ title: 'The binding "db"', command: 'odo remove binding --name db' }],
  flags: {
    name: { type: 'string', value: 'NAME', description: "The binding's name", complete: completeLinks('name') },
    ...contextFlag,
  },
  async run({ context, flags: { name, ...query }, ui }) {
    const { removeBinding } = await import('../../../workflows/link/add-binding.js');
    await removeBinding(context, query, name);
    ui.done(`Removed the binding ${name} from the devfile`, { name: name ?? '', kind: 'ServiceBinding' });
  },
});
