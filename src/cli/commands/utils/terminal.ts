import { defineCommand } from '../../command.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'utils terminal',
  summary: "Print a script that shows the folder's component in the shell prompt",
  examples: [{ title: 'Add it to the prompt of this bash', command: 'source <(odo utils terminal bash)' }],
  args: [{ name: 'shell', description: 'The shell', choices: ['bash', 'zsh'] }],
  async run({ args: [shell], ui }) {
    const { completionScript } = await import('../../completion/scripts.js');
    ui.result(json.shellScript(shell, completionScript('prompt')), ({ script }) => script);
  },
});
