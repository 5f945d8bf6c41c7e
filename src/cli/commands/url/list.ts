import { UserError } from '../../../base/errors.js';
import { defineCommand } from '../../command.js';
import { namedComponentFlags } from '../../named-flags.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'url list',
  summary: "List the component's URLs",
  examples: [{ title: 'Each URL with its state', command: 'odo url list' }],
  flags: namedComponentFlags,
  async run({ context, flags, ui }) {
    const { listComponentUrls } = await import('../../../workflows/url/list.js');
    const { component, urls } = await listComponentUrls(context, flags);
    // Scripts written for odo rely on this failure: `odo url list || odo url create`.
    if (urls.length === 0 && !ui.json) {
      throw new UserError(`The component "${component}" has no URLs.`, { hint: 'Add one with `odo url create`.' });
    }
    ui.result(json.urlList(urls), () => ({
      columns: ['NAME', 'STATE', 'URL', 'PORT', 'SECURE', 'KIND'],
      rows: urls.map((url) => {
        const { port, secure, kind } = url.spec;
        const address = url.address ?? (kind === 'route' ? '<provided by cluster>' : '<provided at push>');
        return [url.name, url.state, address, port, secure, kind];
      }),
    }));
  },
});
