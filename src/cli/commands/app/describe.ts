import { defineCommand } from '../../command.js';
import { contextFlag, projectFlag } from '../../flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'app describe',
  summary: "Show an application's components",
  examples: [{ title: 'Describe the application "shop"', command: 'odo app describe shop' }],
  args: [{ name: 'name', description: `The application (default: the component's, else "app")`, optional: true }],
  flags: { ...projectFlag, ...contextFlag },
  async run({ args: [name], flags, context, ui }) {
    const { describeApplication } = await import('../../../workflows/inspect/applications.js');
    const app = await describeApplication(context, flags, name);
    ui.result(json.application(app), () => [
      `Application Name: ${app.name}`,
      `Project: ${app.namespace}`,
      { heading: 'Components', items: app.components },
    ]);
  },
});
