import { defineCommand } from '../command.js';
import { componentFlags, variableFlags } from '../flags.js';

export default defineCommand({
  path: 'test',
  summary: "Run the devfile's test command in the component",
  examples: [{ title: 'Run a test command other than the default', command: 'odo test --test-command integration' }],
  flags: {
    testCommand: { type: 'string', value: 'ID', description: 'Test with this devfile command' },
    showLog: { type: 'boolean', description: "Accepted for odo 2: the tests' output is always shown" },
    ...componentFlags,
    ...variableFlags,
  },
  streamsEvents: true,
  async run({ flags, context }) {
    await (await import('../../workflows/running/run.js')).runTests(context, flags);
  },
});
