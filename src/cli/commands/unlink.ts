import { defineCommand } from '../command.js';
import { namedComponentFlags } from '../named-flags.js';
import { completeLinks } from '../service-completion.js';

export default defineCommand({
  path: 'unlink',
  summary: 'Remove a link to a component or a service',
  description: 'A pushed component restarts without it at once.',
  examples: [
    { title: 'From a component', command: 'odo unlink backend' },
    { title: 'Another component from a service', command: 'odo unlink EtcdCluster/myetcd --component frontend' },
  ],
  args: [
    { name: 'target', description: "What the link leads to, or the link's name", complete: completeLinks('target') },
  ],
  flags: {
    port: { type: 'integer', value: 'PORT', description: 'Only if the link leads to this port' },
    wait: {
      type: 'boolean',
      short: 'w',
      description: 'Wait until a pushed component runs without it, as is the default',
    },
    ...namedComponentFlags,
  },
  async run({ args: [target = ''], context, flags, ui }) {
    const { unlink } = await import('../../workflows/link/unlink.js');
    const { showLinkChange } = await import('../link-display.js');
    showLinkChange(ui, await unlink(context, flags, target), 'unlink');
  },
});
