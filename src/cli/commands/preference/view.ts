import { defineCommand } from '../../command.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'preference view',
  summary: 'Show your preferences and registries',
  examples: [{ title: 'Show them', command: 'odo preference view' }],
  async run({ ui }) {
    const { viewPreferences } = await import('../../../workflows/configure/preferences.js');
    ui.result(json.preferenceList(viewPreferences()), ({ items, registries }) => [
      {
        columns: ['PARAMETER', 'CURRENT_VALUE', 'DEFAULT', 'DESCRIPTION'],
        rows: items.map((item) => [item.Name, item.Value ?? '', item.Default, item.Description]),
      },
      '',
      {
        columns: ['REGISTRY', 'URL', 'SECURE'],
        rows: registries.toReversed().map(({ name, url, secure }) => [name, url, secure ? 'Yes' : 'No']),
        empty: 'No registry is configured.',
      },
    ]);
  },
});
