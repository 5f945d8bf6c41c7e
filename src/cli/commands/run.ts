import { defineCommand } from '../command.js';
import { componentFlags, variableFlags } from '../flags.js';

export default defineCommand({
  path: 'run',
  summary: 'Run a command of the devfile in the running component',
  examples: [{ title: 'Run the command whose id is "migrate"', command: 'odo run migrate' }],
  args: [
    {
      name: 'command',
      description: "The command's id",
      async complete(context, flags) {
        const { findComponent } = await import('../../load/component.js');
        return (await findComponent(context, flags))?.devfile.commands?.map(({ id }) => id) ?? [];
      },
    },
  ],
  flags: { ...componentFlags, ...variableFlags },
  streamsEvents: true,
  async run({ flags, args: [id = ''], context }) {
    const { openComponent } = await import('../../load/component.js');
    const { runCommand } = await import('../../loop/run-command.js');
    await runCommand(context, await openComponent(context, flags), id);
  },
});
