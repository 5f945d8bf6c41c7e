import { defineCommand } from '../command.js';
import { componentFlags } from '../flags.js';
import { containerFlag } from '../push-flags.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'exec',
  summary: "Run a program in the component's container",
  description: "It gets odo's input and output, and a terminal if odo has one. odo exits with its status.",
  examples: [
    { title: 'Open a shell', command: 'odo exec -- sh' },
    { title: 'List the synced files', command: 'odo exec -- ls /projects' },
  ],
  flags: { ...containerFlag, ...componentFlags },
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
    context.defer(() => tty?.setRawMode(false));
    const onAttach = (): void => tty?.setRawMode(true);
    return exec(context, { ...flags, argv: rest, onAttach }, { ...streams, terminal: tty });
  },
});
