import { oneLine } from '../../ui/control-characters.js';
import { defineCommand } from '../command.js';
import { componentFlags, forceFlag } from '../flags.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'pull',
  summary: 'Copy files from the container into the project',
  description: 'What is pulled is no change to push. It asks before it overwrites an edit that was not pushed.',
  examples: [{ title: 'Fetch what was generated there', command: 'odo pull package-lock.json migrations' }],
  args: [
    {
      name: 'path',
      description: 'A file or folder, relative to the source folder or the subfolder that you are in',
      variadic: true,
      complete: 'file',
    },
  ],
  flags: { ...forceFlag, ...componentFlags },
  async run({ flags, args, context, ui }) {
    const { pull } = await import('../../workflows/running/pull.js');
    const files = await pull(context, { ...flags, paths: args });
    const count = `Pulled ${files.length} ${files.length === 1 ? 'file' : 'files'}`;
    ui.result(json.pullResult(files), () => [files.map(oneLine), count]);
  },
});
