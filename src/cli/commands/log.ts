import { stdout } from '../../ui/output.js';
import { defineCommand } from '../command.js';
import { componentFlags } from '../flags.js';
import { containerFlag, tailFlag } from '../push-flags.js';

export default defineCommand({
  path: 'log',
  summary: "Print the application's log",
  examples: [
    { title: 'Keep printing new lines', command: 'odo log -f' },
    { title: 'The last lines of the service "db"', command: 'odo log db --tail 20' },
  ],
  args: [{ name: 'name', description: "A component other than this folder's, or a built-in service", optional: true }],
  flags: {
    follow: { type: 'boolean', short: 'f', description: 'Start at the last line, and keep printing new ones' },
    debug: { type: 'boolean', description: "Take the debug command's container" },
    ...tailFlag,
    ...containerFlag,
    ...componentFlags,
  },
  streamsEvents: true,
  printsData: true,
  runsUntilStopped: true,
  async run({ flags, args: [name], context, ui }) {
    const { showLog } = await import('../../workflows/running/logs.js');
    // For people the lines are the result, and need no container's name before them.
    const emit: typeof context.emit = (event) =>
      event.type === 'app-log' && !ui.json ? stdout.exactLogLine(event.text) : context.emit(event);
    await showLog({ ...context, emit }, { ...flags, name });
  },
});
