import { defineCommand } from '../command.js';
import { componentFlags } from '../flags.js';

export default defineCommand({
  path: 'describe',
  summary: "Show a component's variables, URLs, storage and links",
  examples: [
    { title: "Describe this folder's component", command: 'odo describe' },
    { title: 'Describe a pushed component of another application', command: 'odo describe backend --app shop' },
  ],
  args: [{ name: 'name', description: "The component (default: the folder's)", optional: true }],
  flags: componentFlags,
  async run({ args: [name], flags, context, ui }) {
    const { describe } = await import('../../workflows/inspect/describe.js');
    const { document, urls, links } = await describe(context, flags, name);
    ui.result(document, ({ metadata, spec, status }) => [
      `Component Name: ${metadata.name}`,
      `Type: ${spec.type}`,
      `State: ${status.state}`,
      { heading: 'Environment Variables', items: (spec.env ?? []).map(({ name, value = '' }) => `${name}=${value}`) },
      {
        heading: 'Storage',
        items: (spec.storages.items ?? []).map(
          (item) => `${item.metadata.name} of size ${item.spec.size} mounted to ${item.spec.path} (${item.status})`,
        ),
      },
      { heading: 'URLs', items: urls },
      { heading: 'Linked Services', items: links },
    ]);
  },
});
