import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'list binding',
  aliases: ['list bindings'],
  summary: 'List the links of the devfile and of the project',
  examples: [{ title: 'In the current project', command: 'odo list binding' }],
  flags: {
    namespace: { type: 'string', value: 'NAME', description: 'The same as --project', conflicts: ['project'] },
    ...componentFlags,
  },
  async run({ context, flags, ui }) {
    const { bindingsHere } = await import('../../../workflows/link/bindings.js');
    const { bindingTable } = await import('../../link-display.js');
    const bindings = await bindingsHere(context, { ...flags, project: flags.namespace ?? flags.project });
    ui.result(json.bindingList(bindings), () => bindingTable(bindings));
  },
});
