import { defineCommand } from '../command.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'completion',
  summary: 'Print the completion script for a shell',
  description: 'To have it loaded by every new shell, run `odo --complete`; `odo --uncomplete` undoes that.',
  examples: [
    { title: 'Load it into this bash; zsh is alike', command: 'eval "$(odo completion bash)"' },
    { title: 'Load it into this fish', command: 'odo completion fish | source' },
    { title: 'Load it into this PowerShell', command: 'odo completion powershell | Out-String | Invoke-Expression' },
  ],
  args: [{ name: 'shell', description: 'The shell', choices: ['bash', 'zsh', 'fish', 'powershell'] }],
  async run({ args: [shell = ''], ui }) {
    const { completionScript } = await import('../completion/scripts.js');
    ui.result(json.shellScript(shell, completionScript(shell)), ({ script }) => script);
  },
});
