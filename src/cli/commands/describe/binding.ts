import { defineCommand } from '../../command.js';
import { componentFlags } from '../../flags.js';
import { completeLinks } from '../../service-completion.js';
import * as json from '../../../json/index.js';

export default defineCommand({
  path: 'describe binding',
  summary: "Show the component's links, and the variables or files that they give",
  examples: [
    { title: 'Those of the devfile', command: 'odo describe binding' },
    { title: 'Any one of the project', command: 'odo describe binding --name db' },
  ],
  flags: {
    name: {
      type: 'string',
      value: 'NAME',
      description: 'Only the binding of this name',
      complete: completeLinks('name'),
    },
    ...componentFlags,
  },
  async run({ context, flags: { name, ...query }, ui }) {
    const { describeBinding, describeOwnBindings } = await import('../../../workflows/link/bindings.js');
    const { bindingDetails } = await import('../../link-display.js');
    if (name) {
      const binding = await describeBinding(context, query, name);
      return ui.result(json.binding(binding), () => bindingDetails(binding));
    }
    const bindings = await describeOwnBindings(context, query);
    ui.result(json.bindings(bindings), () =>
      bindings.length > 0
        ? bindings.map((binding, index) => [index > 0 ? '' : undefined, bindingDetails(binding)])
        : 'The component has no bindings.',
    );
  },
});
