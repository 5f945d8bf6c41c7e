import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'component get',
  summary: "Print the name of the folder's component",
  examples: [{ title: 'Print the name alone', command: 'odo component get --short' }],
  flags: {
    short: { type: 'boolean', short: 'q', description: 'Print the name alone, with no newline' },
    ...componentFlags,
  },
  async run({ flags, context, ui }) {
    const { findCurrentComponent } = await import('../../../workflows/inspect/current.js');
    const component = await findCurrentComponent(context, flags);
    if (flags.short && !ui.json) return void ui.terminal().stdout.write(component.name);
    ui.result(json.currentComponent(component), () => `The current component is: ${component.name}`);
  },
});
