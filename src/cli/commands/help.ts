import { defineCommand } from '../command.js';

// The entry point turns `odo help <command>` into `odo <command> --help`, so this only lists and documents it.
export default defineCommand({
  path: 'help',
  summary: 'Show help for a command',
  examples: [{ title: 'The flags and examples of `odo url create`', command: 'odo help url create' }],
  args: [{ name: 'command', description: 'The words of the command', optional: true, variadic: true }],
  run: () => Promise.resolve(),
});
