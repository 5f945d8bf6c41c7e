import { defineCommand } from '../command.js';
import { componentFlags } from '../flags.js';

export default defineCommand({
  path: 'update',
  summary: "Change where an S2I component's sources come from, and push it",
  examples: [
    { title: "Use the component's own folder", command: 'odo update --local' },
    { title: 'Use a tag of a repository', command: 'odo update --git https://example.com/shop.git --ref v1.2' },
    { title: 'Use a built file', command: 'odo update --binary target/shop.jar' },
  ],
  args: [{ name: 'name', description: "The component's name, as a check", optional: true }],
  flags: {
    ...componentFlags,
    local: {
      type: 'optional',
      short: 'l',
      value: 'FOLDER',
      description: "A folder (default: the component's)",
      complete: 'folder',
    },
    git: { type: 'string', short: 'g', value: 'URL', description: 'A git repository' },
    ref: { type: 'string', short: 'r', value: 'REVISION', description: 'Its branch, tag or commit' },
    binary: { type: 'string', short: 'b', value: 'FILE', description: 'A built file, such as a jar', complete: 'file' },
    showLog: { type: 'boolean', description: "Show the build's output" },
  },
  async run({ flags, args: [name], context, ui }) {
    const { updateSource } = await import('../../workflows/s2i/update.js');
    await updateSource(context, { ...flags, name, local: flags.local === true ? '' : flags.local });
    ui.done('The component has its new sources');
  },
});
