import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';
import { completeCatalog } from '../../service-completion.js';
import { yamlDisplay } from '../../yaml-display.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'service create',
  summary: 'Create a database or another service',
  description:
    'It is made at once, and saved in the devfile if there is one, so that a push elsewhere makes it again. With no arguments, odo asks.',
  examples: [
    { title: 'A PostgreSQL server named "db", with no operator', command: 'odo service create postgresql db --wait' },
    { title: "From an operator's example", command: 'odo service create etcdoperator.v0.9.4/EtcdCluster myetcd' },
    { title: 'From parameters', command: 'odo service create etcdoperator.v0.9.4 EtcdCluster -p size=1' },
    {
      title: 'Print a manifest to edit',
      command: 'odo service create etcdoperator.v0.9.4/EtcdCluster --dry-run > etcd.yaml',
    },
    { title: 'From that file', command: 'odo service create --from-file etcd.yaml' },
    {
      title: 'From the Service Catalog',
      command: 'odo service create dh-postgresql-apb my-db --plan dev -p postgresql_user=luke',
    },
  ],
  args: [
    {
      name: 'type',
      description: 'A service of the catalog, OPERATOR/KIND, OPERATOR KIND, or KIND',
      optional: true,
      complete: completeCatalog,
    },
    { name: 'name', description: "The service's name (default: its type or kind)", optional: true, variadic: true },
  ],
  flags: {
    parameters: {
      type: 'repeat',
      short: 'p',
      value: 'KEY=VALUE',
      description: 'Set a parameter; dots in the key nest',
    },
    plan: {
      type: 'string',
      value: 'NAME',
      description: "A plan of the Service Catalog's class",
      conflicts: ['fromFile'],
    },
    crd: { type: 'string', value: 'KIND', description: "The operator's kind", conflicts: ['fromFile'] },
    fromFile: { type: 'string', value: 'FILE', description: 'Take the manifest from this file', complete: 'file' },
    dryRun: { type: 'boolean', description: 'Print the manifest, and make nothing' },
    inlined: { type: 'boolean', description: 'Save it inside the devfile, not in a file under kubernetes/' },
    wait: { type: 'boolean', short: 'w', description: 'Wait until it is ready' },
    ...componentFlags,
  },
  async run({ args, context, flags, ui }) {
    const { createService } = await import('../../../workflows/service/create.js');
    const result = await createService(context, { ...flags, words: args });
    if ('manifest' in result)
      return ui.result(json.verbatim(result.manifest), await yamlDisplay(ui, [result.manifest]));
    const { service } = result;
    if (ui.json) return ui.result(json.service(service));
    ui.done(`Created service ${service.name}; \`odo link ${service.name}\` connects a component to it`);
  },
});
