import { defineCommand } from '../command.js';
import { newContextFlag } from '../flags.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'analyze',
  summary: "Say which stack suits this folder's sources",
  examples: [{ title: 'For a script', command: 'odo analyze -o json' }],
  flags: newContextFlag,
  async run({ flags, context, ui }) {
    const { analyze } = await import('../../workflows/create/analyze.js');
    ui.result(json.analysis(await analyze(context, flags)), (results) => ({
      columns: ['NAME', 'STACK', 'VERSION', 'REGISTRY', 'PORTS'],
      rows: results.map((one) => [
        one.name,
        one.devfile,
        one.devfileVersion,
        one.devfileRegistry,
        one.ports?.join(', '),
      ]),
    }));
  },
});
