import { defineCommand } from '../command.js';
import { namedComponentFlags } from '../named-flags.js';
import { completeTargets } from '../service-completion.js';

export default defineCommand({
  path: 'link',
  summary: 'Give the component the address and credentials of another component or a service',
  description: 'The link is saved in the devfile, and needs no operator. A pushed component restarts with it at once.',
  examples: [
    { title: 'COMPONENT_BACKEND_HOST and COMPONENT_BACKEND_PORT', command: 'odo link backend --port 8080' },
    { title: 'DB_HOST, DB_PASSWORD, DB_URI and more, from the service "db"', command: 'odo link db' },
    {
      title: 'Files in $SERVICE_BINDING_ROOT/etcd',
      command: 'odo link EtcdCluster/myetcd --bind-as-files --name etcd',
    },
    { title: 'A variable of your own', command: "odo link db --map 'DATABASE_URL={{ .uri }}'" },
  ],
  args: [{ name: 'target', description: 'A component, a service, KIND/NAME, or a Secret', complete: completeTargets }],
  flags: {
    port: { type: 'integer', value: 'PORT', description: "The other component's port (default: its first)" },
    name: { type: 'string', value: 'NAME', description: "The link's name, and that of its folder of files" },
    bindAsFiles: { type: 'boolean', description: 'Give files under $SERVICE_BINDING_ROOT, not variables' },
    map: { type: 'repeat', value: 'KEY=TEMPLATE', description: "Add a value, which may draw on the target's fields" },
    inlined: { type: 'boolean', description: 'Save the link inside the devfile, not in a file under kubernetes/' },
    wait: {
      type: 'boolean',
      short: 'w',
      description: 'Wait until a pushed component runs with the link, as is the default',
    },
    waitForTarget: { type: 'boolean', description: 'Wait for the target to exist and be ready' },
    ...namedComponentFlags,
  },
  async run({ args: [target = ''], context, flags, ui }) {
    const { link } = await import('../../workflows/link/link.js');
    const { showLinkChange } = await import('../link-display.js');
    showLinkChange(ui, await link(context, flags, target), 'link');
  },
});
