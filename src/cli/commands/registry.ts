import type { Display } from '../../ui/ui.js';
import type { StackListing } from '../../json/catalog.js';
import { completeRegistry, completeStack } from '../catalog-completers.js';
import { defineCommand } from '../command.js';
import { shorten } from '../shorten.js';
import * as json from '../../json/index.js';

const versionsOf = ({ versions }: StackListing): string => versions.map(({ version }) => version).join(', ');

function table(stacks: StackListing[]): Display {
  return {
    columns: ['NAME', 'REGISTRY', 'DESCRIPTION', 'ARCHITECTURES', 'VERSIONS'],
    rows: stacks.map((stack) => {
      const { name, registry, description, architectures } = stack;
      return [name, registry.name, shorten(description, 45), architectures?.join(', '), versionsOf(stack)];
    }),
  };
}

function details(stack: StackListing): string {
  const features = Object.entries(stack.devfileData?.supportedOdoFeatures ?? {}).filter(([, supported]) => supported);
  const lines = {
    Name: stack.name,
    'Display Name': stack.displayName,
    Registry: stack.registry.name,
    'Registry URL': stack.registry.url,
    Version: stack.version,
    Description: stack.description,
    Tags: stack.tags.join(', '),
    'Project Type': stack.projectType,
    Language: stack.language,
    'Starter Projects': stack.starterProjects.join(', '),
    'Supported odo Features': features.map(([feature]) => feature).join(', '),
    Architectures: stack.architectures?.join(', ') ?? 'all',
    Versions: versionsOf(stack),
  };
  return Object.entries(lines)
    .map(([label, value]) => `${label}: ${value}\n`)
    .join('');
}

export default defineCommand({
  path: 'registry',
  summary: 'Search the stacks of all registries, and manage the registries',
  examples: [
    { title: 'Find the Java stacks for ARM', command: 'odo registry --filter java,arm64' },
    { title: 'Look at one', command: 'odo registry --devfile nodejs --details' },
  ],
  flags: {
    filter: { type: 'list', value: 'TERM', description: 'Only the stacks that match every term' },
    devfile: { type: 'string', value: 'STACK', description: 'Only the stack of this name', complete: completeStack },
    devfileRegistry: { type: 'string', value: 'NAME', description: 'Only this registry', complete: completeRegistry },
    details: { type: 'boolean', description: 'Describe the stack that --devfile names' },
  },
  async run({ flags, context, ui }) {
    const { searchStacks } = await import('../../workflows/catalog/search.js');
    ui.result(json.stackListings(await searchStacks(context, flags)), (stacks) =>
      flags.details ? stacks.map(details) : table(stacks),
    );
  },
});
