import type { PodEnvVar } from '../../kube/pod-spec.js';
import { defineCommand } from '../command.js';
import { componentFlags } from '../flags.js';
import { healthLines } from '../health-display.js';
import { replacedLine } from '../replaced-display.js';
import * as json from '../../json/index.js';

function variableLine({ name, value = '', valueFrom }: PodEnvVar): string {
  if (!valueFrom) return `${name}=${value}`;
  const { secretKeyRef: secret, configMapKeyRef: configMap } = valueFrom;
  const source = secret ? `Secret "${secret.name}"` : configMap ? `ConfigMap "${configMap.name}"` : 'the pod';
  return `${name} (from ${source})`;
}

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
    const description = await describe(context, flags, name);
    const { env = [], templateNames, storage, urls, links } = description;
    ui.result(json.describedComponent(description), () => [
      `Component Name: ${description.name}`,
      `Type: ${description.type}`,
      `State: ${description.state}`,
      healthLines(description.health),
      replacedLine(description.replaces),
      {
        heading: 'Environment Variables',
        items: [...env.map(variableLine), ...templateNames.map((name) => `${name} (from dev.odo.env)`)],
      },
      {
        heading: 'Storage',
        items: storage.map(
          ({ name, size, path, state }) => `${name}${size ? ` of size ${size}` : ''} mounted to ${path} (${state})`,
        ),
      },
      {
        heading: 'URLs',
        items: urls.map(
          ({ name, spec, state, address = '<provided by the platform>' }) =>
            `${address} exposed via ${spec.port} (${name}, ${state})`,
        ),
      },
      { heading: 'Linked Services', items: links },
    ]);
  },
});
