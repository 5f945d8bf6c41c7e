import { defineCommand } from '../command.js';
import { componentFlags } from '../flags.js';
import { containerFlag } from '../push-flags.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'exec',
  summary: "Run a program in the component's container",
  description:
    "It gets odo's input and output, and a terminal if odo has one. odo exits with its status. Without a program, it opens a shell.",
  examples: [
    { title: 'Open a shell', command: 'odo exec' },
    { title: 'Run a script of the project', command: 'odo exec -- python3 manage.py migrate' },
  ],
  flags: {
    ...containerFlag,
    workdir: {
      type: 'string',
      value: 'FOLDER',
      description: 'Start in this folder, absolute or relative to the sources',
    },
    ...componentFlags,
  },
  rest: 'COMMAND',
  printsData: true,
  async run({ flags, rest = [], context, ui }) {
    const { exec, execCaptured } = await import('../../workflows/running/exec.js');
    const { tty, ...streams } = ui.terminal();
    if (ui.json) {
      const result = await execCaptured(context, { ...flags, argv: rest }, streams.stdin);
      ui.result(json.execResult(result));
      return result.exitCode;
    }
    return exec(context, { ...flags, argv: rest }, { ...streams, terminal: tty });
  },
});
