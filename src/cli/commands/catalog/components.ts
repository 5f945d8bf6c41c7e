import type { Display, Table } from '../../../ui/ui.js';
import type { BuilderItem, CatalogItem, ComponentCatalog } from '../../../workflows/catalog/components.js';
import { completeStack } from '../../catalog-completers.js';
import { defineCommand } from '../../command.js';
import { shorten } from '../../shorten.js';

function stackTable(items: CatalogItem[]): Table {
  return {
    columns: ['NAME', 'DESCRIPTION', 'REGISTRY'],
    rows: items.map(({ Name, Description, Registry }) => [Name, shorten(Description, 60), Registry.Name]),
  };
}

function builderTable(items: BuilderItem[]): Table {
  return {
    columns: ['NAME', 'PROJECT', 'TAGS', 'SUPPORTED'],
    rows: items.map(({ metadata, spec }) => [
      metadata.name,
      metadata.namespace,
      spec.nonHiddenTags.join(','),
      spec.supportedTags.length > 0 ? 'YES' : 'NO',
    ]),
  };
}

function display({ items, samples = [], s2iItems = [] }: ComponentCatalog): Display {
  const sections: [string, Table][] = [
    ['Odo Devfile Components:', stackTable(items)],
    ['Samples:', stackTable(samples)],
    ['Odo OpenShift Components:', builderTable(s2iItems)],
  ];
  return sections
    .filter(([, { rows }]) => rows.length > 0)
    .map(([title, table], index) => [index ? `\n${title}` : title, table]);
}

const list = defineCommand({
  path: 'catalog list components',
  summary: 'List the stacks, samples and S2I builders that `odo create` takes',
  examples: [{ title: 'List them', command: 'odo catalog list components' }],
  async run({ context, ui }) {
    const { listComponentTypes } = await import('../../../workflows/catalog/components.js');
    ui.result(await listComponentTypes(context), display);
  },
});

const search = defineCommand({
  path: 'catalog search component',
  summary: 'Search the stacks, samples and S2I builders',
  examples: [{ title: 'Find those for Python', command: 'odo catalog search component python' }],
  args: [{ name: 'term', description: 'Looked for in names, descriptions, languages and tags' }],
  async run({ args: [term], context, ui }) {
    const { listComponentTypes } = await import('../../../workflows/catalog/components.js');
    ui.result(await listComponentTypes(context, term), display);
  },
});

const describe = defineCommand({
  path: 'catalog describe component',
  summary: "Show a stack's versions and starter projects",
  examples: [{ title: 'Describe the Node.js stack', command: 'odo catalog describe component nodejs' }],
  args: [{ name: 'type', description: 'A stack or sample, as NAME[:VERSION]', complete: completeStack }],
  async run({ args: [type = ''], context, ui }) {
    const { describeComponentType } = await import('../../../workflows/catalog/components.js');
    const descriptions = await describeComponentType(context, type);
    ui.result(
      descriptions.map(({ RegistryName, Devfile }) => ({ RegistryName, Devfile })),
      () => descriptions.map(({ summary }) => summary).join('\n\n'),
    );
  },
});

export default [list, search, describe];
