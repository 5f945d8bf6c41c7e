import { defineCommand } from '../../command.js';
import { contextFlag, variableFlags } from '../../flags.js';
import { yamlDisplay } from '../../yaml-display.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'utils flatten',
  summary: 'Print the devfile with its parents, manifests and variables resolved',
  examples: [
    { title: "Print this folder's devfile", command: 'odo utils flatten' },
    { title: 'Print another, with a variable set', command: 'odo utils flatten api/devfile.yaml --var TAG=2' },
  ],
  args: [{ name: 'file', description: 'A devfile, its folder or its URL', optional: true, complete: 'file' }],
  flags: { ...contextFlag, ...variableFlags },
  printsData: true,
  async run({ context, args, flags, ui }) {
    const { flattenDevfile } = await import('../../../workflows/devfile/flatten.js');
    const devfile = await flattenDevfile(context, { ...flags, devfile: args[0] });
    ui.result(json.verbatim(devfile), await yamlDisplay(ui, [devfile]));
  },
});
