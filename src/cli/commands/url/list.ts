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
    ui.result(json.urlList(urls), () => ({
      columns: ['NAME', 'STATE', 'URL', 'PORT', 'SECURE', 'KIND'],
      empty: `The component "${component}" has no URLs. Add one with \`odo url create\`.`,
      rows: urls.map((url) => {
        const { port, secure, kind } = url.spec;
        const address = url.address ?? (kind === 'route' ? '<provided by cluster>' : '<provided at push>');
        return [url.name, url.state, address, port, secure, kind];
      }),
    }));
  },
});
