import { UserError } from '../../../base/errors.js';
import { defineCommand } from '../../command.js';
import { namedComponentFlags } from '../../named-flags.js';

export default defineCommand({
  path: 'url list',
  summary: "List the component's URLs",
  examples: [{ title: 'Each URL with its state', command: 'odo url list' }],
  flags: namedComponentFlags,
  async run({ context, flags, ui }) {
    const { findListedComponent } = await import('../../../load/named.js');
    const { listDocument, listWherever } = await import('../../../objects/push-state.js');
    const { listUrls, urlAddress } = await import('../../../objects/urls.js');
    const component = await findListedComponent(context, flags);
    const urls = await listWherever(context, component, listUrls);
    // Scripts written for odo rely on this failure: `odo url list || odo url create`.
    if (urls.length === 0 && !ui.json) {
      throw new UserError(`The component "${component.name}" has no URLs.`, { hint: 'Add one with `odo url create`.' });
    }
    ui.result(listDocument(urls), () => ({
      columns: ['NAME', 'STATE', 'URL', 'PORT', 'SECURE', 'KIND'],
      rows: urls.map((url) => {
        const { port, secure, kind } = url.spec;
        const address = urlAddress(url) ?? (kind === 'route' ? '<provided by cluster>' : '<provided at push>');
        return [url.metadata.name, url.status.state, address, port, secure, kind];
      }),
    }));
  },
});
