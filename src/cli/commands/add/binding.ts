import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';
import { completeTargets } from '../../service-completion.js';
import { yamlDisplay } from '../../yaml-display.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'add binding',
  summary: 'Add a link to a service to the devfile',
  description:
    'As `odo link`, but as files by default, and with no push. Without a devfile it prints a ServiceBinding for --workload. With neither --service nor --name, odo asks.',
  examples: [
    { title: 'Files in $SERVICE_BINDING_ROOT/db', command: 'odo add binding --service db --name db' },
    {
      title: 'As variables',
      command: 'odo add binding --service myetcd/EtcdCluster --name etcd --bind-as-files=false',
    },
  ],
  flags: {
    name: { type: 'string', value: 'NAME', description: "The binding's name" },
    service: {
      type: 'string',
      value: 'NAME',
      description: 'NAME, NAME/KIND[.GROUP] or NAME.KIND[.GROUP]',
      complete: completeTargets,
    },
    serviceNamespace: {
      type: 'string',
      value: 'NAME',
      description: "The service's namespace (default: the component's)",
    },
    workload: { type: 'string', value: 'NAME/KIND', description: 'What to bind, in a folder without a devfile' },
    bindAsFiles: { type: 'boolean', description: 'Give files, not variables (default: true)' },
    namingStrategy: { type: 'string', value: 'STRATEGY', description: 'none, lowercase, uppercase or a Go template' },
    ...componentFlags,
  },
  async run({ context, flags, ui }) {
    const { addBinding } = await import('../../../workflows/link/add-binding.js');
    const { manifest, savedIn, applied } = await addBinding(context, { ...flags, name: undefined }, flags);
    if (!savedIn && !applied) return ui.result(json.verbatim(manifest), await yamlDisplay(ui, [manifest]));
    const { name } = manifest.metadata;
    ui.done(savedIn ? `Saved the binding ${name} in ${savedIn}` : `Created the binding ${name}`, {
      name,
      kind: 'ServiceBinding',
    });
  },
});
