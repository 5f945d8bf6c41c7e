import { defineCommand } from '../../command.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'registry build',
  summary: "Turn a registry's source into an index and static files",
  description:
    'Every devfile is checked. Serve the result with any web server, or give its folder to `odo registry add`.',
  examples: [{ title: 'Build into ./public', command: 'odo registry build . ./public' }],
  args: [
    { name: 'folder', description: 'Holds stacks/ or extraDevfileEntries.yaml', complete: 'folder' },
    { name: 'output', description: 'Where to write (default: FOLDER/build)', optional: true, complete: 'folder' },
  ],
  async run({ args: [folder = '', output], context, ui }) {
    const { buildRegistry } = await import('../../../workflows/catalog/build.js');
    ui.result(
      json.builtRegistry(await buildRegistry(context, folder, output)),
      (built) =>
        `Built the registry in ${built.output}. Stacks: ${built.stacks.length}; samples: ${built.samples.length}.`,
    );
  },
});
