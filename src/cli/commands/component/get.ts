import { ODO_API_VERSION } from '../../../base/api-version.js';
import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';

export default defineCommand({
  path: 'component get',
  summary: "Print the name of the folder's component",
  examples: [{ title: 'Print the name alone', command: 'odo component get --short' }],
  flags: {
    short: { type: 'boolean', short: 'q', description: 'Print the name alone, with no newline' },
    ...componentFlags,
  },
  async run({ flags, context, ui }) {
    const { loadComponent } = await import('../../../load/component.js');
    const { name, project, app } = await loadComponent(context, flags);
    if (flags.short && !ui.json) return void ui.terminal().stdout.write(name);
    const metadata = { name, namespace: project, creationTimestamp: null };
    ui.result(
      { kind: 'Component', apiVersion: ODO_API_VERSION, metadata, spec: { app } },
      () => `The current component is: ${name}`,
    );
  },
});
