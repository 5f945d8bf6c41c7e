import { defineCommand } from '../../command.js';
import { contextFlag } from '../../flags.js';
import { healthCell } from '../../health-display.js';
import { formatModes } from '../../modes.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'list component',
  aliases: ['list components'],
  summary: 'List the components of the namespace, and the modes they run in',
  examples: [{ title: 'List those of another namespace', command: 'odo list component --namespace staging' }],
  flags: {
    namespace: {
      type: 'string',
      value: 'NAME',
      description: "The namespace (default: the component's, else the current one)",
    },
    ...contextFlag,
  },
  async run({ flags, context, ui }) {
    const { listComponentSummaries } = await import('../../../workflows/inspect/list-component.js');
    const list = await listComponentSummaries(context, { context: flags.context, project: flags.namespace });
    const { componentInDevfile, components = [] } = list;
    ui.result(json.componentSummaries(list), () => ({
      columns: ['NAME', 'PROJECT TYPE', 'RUNNING IN', 'MANAGED', 'PLATFORM', 'HEALTH'],
      rows: components.map(({ name, projectType, runningIn, managedBy, managedByVersion, platform, health }) => [
        name === componentInDevfile ? `* ${name}` : name,
        projectType,
        formatModes(runningIn),
        managedByVersion ? `${managedBy} (${managedByVersion})` : managedBy || 'Unknown',
        platform,
        healthCell(health),
      ]),
      empty: 'There are no components deployed.',
    }));
  },
});
