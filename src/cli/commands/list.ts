import { defineCommand } from '../command.js';
import { componentFlags } from '../flags.js';
import { healthCell } from '../health-display.js';
import * as json from '../../json/index.js';

export default defineCommand({
  path: 'list',
  summary: 'List the components of the application, and their states',
  description:
    'A state is Pushed, Not Pushed, or Unknown when the platform cannot be reached. The health tells whether a pushed one serves.',
  examples: [
    { title: 'List the components of every application', command: 'odo list --all-apps' },
    { title: 'List the components in the folders under this one', command: 'odo list --path .' },
  ],
  flags: {
    allApps: { type: 'boolean', description: 'List every application of the project', conflicts: ['app'] },
    path: {
      type: 'string',
      value: 'FOLDERS',
      description: 'List the components on disk under these folders, separated as in PATH',
      complete: 'folder',
    },
    namespace: { type: 'string', value: 'NAME', description: 'The same as --project', conflicts: ['project'] },
    ...componentFlags,
  },
  async run({ flags, context, ui }) {
    const { emptyListHint, listComponents, listFolders } = await import('../../workflows/inspect/list.js');
    const options = { ...flags, project: flags.project ?? flags.namespace };
    if (flags.path !== undefined) {
      const found = await listFolders(context, flags.path, options);
      return ui.result(json.componentList(found), () => ({
        columns: ['APP', 'NAME', 'PROJECT', 'STATE', 'CONTEXT', 'HEALTH'],
        rows: found.devfileComponents.map(({ app, name, namespace, state, folder, health }) => [
          app,
          name,
          namespace,
          state,
          folder,
          healthCell(health),
        ]),
        empty: 'There are no components under that path.',
      }));
    }
    const listed = await listComponents(context, options, ui.json);
    const { devfileComponents, otherComponents } = listed;
    const rows = [...devfileComponents, ...otherComponents];
    ui.result(json.componentList(listed), () => ({
      columns: ['APP', 'NAME', 'PROJECT', 'TYPE', 'STATE', 'MANAGED BY ODO', 'HEALTH'],
      rows: rows.map(({ app, name, namespace, type, state, health }, index) => [
        app,
        name,
        namespace,
        type,
        state,
        index < devfileComponents.length ? 'Yes' : 'No',
        healthCell(health),
      ]),
      empty: `There are no components deployed.${rows.length > 0 ? '' : emptyListHint(options)}`,
    }));
  },
});
