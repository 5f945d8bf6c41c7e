import { defineCommand } from '../../command.js';
import { contextFlag, projectFlag } from '../../flags.js';

export default defineCommand({
  path: 'app describe',
  summary: "Show an application's components",
  examples: [{ title: 'Describe the application "shop"', command: 'odo app describe shop' }],
  args: [{ name: 'name', description: `The application (default: the component's, else "app")`, optional: true }],
  flags: { ...projectFlag, ...contextFlag },
  async run({ args: [name], flags, context, ui }) {
    const { describeApplication } = await import('../../../workflows/inspect/applications.js');
    ui.result(await describeApplication(context, flags, name), ({ metadata, spec }) => [
      `Application Name: ${metadata.name}`,
      `Project: ${metadata.namespace}`,
      { heading: 'Components', items: spec.components },
    ]);
  },
});
