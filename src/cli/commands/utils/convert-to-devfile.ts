import { defineCommand } from '../../command.js';
import { contextFlag } from '../../flags.js';

export default defineCommand({
  path: 'utils convert-to-devfile',
  summary: 'Turn a devfile 1.0 or an S2I component into a devfile 2',
  description: 'A devfile 1.0 is kept beside the new file, as devfile.v1.yaml.',
  examples: [{ title: "Convert this folder's component", command: 'odo utils convert-to-devfile' }],
  flags: contextFlag,
  async run({ context, flags, ui }) {
    const { convertToDevfile } = await import('../../../workflows/devfile/convert.js');
    const { devfilePath, name, originalPath } = await convertToDevfile(context, flags);
    const kept = originalPath ? `; the original is now ${originalPath}` : '';
    ui.done(`Wrote ${devfilePath}${kept}`, { name: name ?? devfilePath, kind: 'Devfile' });
  },
});
