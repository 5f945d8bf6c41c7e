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
    },
  ],
  flags: { ...componentFlags, ...variableFlags },
  streamsEvents: true,
  async run({ flags, args: [id = ''], context, ui }) {
    const { run } = await import('../../workflows/running/run.js');
    const { tty, ...streams } = ui.terminal();
    // With -o json, the command's output must arrive as events.
    await run(context, flags, id, ui.json ? undefined : { ...streams, terminal: tty });
  },
});
