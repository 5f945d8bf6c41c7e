import { defineCommand } from '../../command.js';
import { contextFlag, projectFlag } from '../../flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'app list',
  summary: 'List the applications of the project',
  examples: [{ title: 'List those of another project', command: 'odo app list --project staging' }],
  flags: { ...projectFlag, ...contextFlag },
  async run({ flags, context, ui }) {
    const { listApplications } = await import('../../../workflows/inspect/applications.js');
    const { namespace, applications } = await listApplications(context, flags);
    ui.result(json.applicationList(applications), () =>
      applications.length === 0
        ? `There are no applications deployed in the project '${namespace}'.`
        : [
            `The project '${namespace}' has the following applications:`,
            { columns: ['NAME'], rows: applications.map(({ name }) => [name]) },
          ],
    );
  },
});
