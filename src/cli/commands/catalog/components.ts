import type { Display, Table } from '../../../ui/ui.js';
import type { BuilderStream } from '../../../load/s2i/image-streams.js';
import type { CatalogStack } from '../../../load/catalog/search.js';
import type { ComponentCatalog, StackDescription } from '../../../workflows/catalog/components.js';
import { completeStack } from '../../catalog-completers.js';
import { defineCommand } from '../../command.js';
import { shorten } from '../../shorten.js';
import * as json from '../../../json/index.js';

function stackTable(items: CatalogStack[]): Table {
  return {
    columns: ['NAME', 'DESCRIPTION', 'REGISTRY'],
    rows: items.map(({ name, description, registry }) => [name, shorten(description, 60), registry.name]),
  };
}

function builderTable(items: BuilderStream[]): Table {
  return {
    columns: ['NAME', 'PROJECT', 'TAGS', 'SUPPORTED'],
    rows: items.map((builder) => [
      builder.name,
      builder.namespace,
      builder.nonHiddenTags.join(','),
      builder.supportedTags.length > 0 ? 'YES' : 'NO',
    ]),
  };
}

function display({ stacks, samples, builders }: ComponentCatalog): Display {
  const sections: [string, Table][] = [
    ['Odo Devfile Components:', stackTable(stacks)],
    ['Samples:', stackTable(samples)],
    ['Odo OpenShift Components:', builderTable(builders)],
  ];
  return sections
    .filter(([, { rows }]) => rows.length > 0)
    .map(([title, table], index) => [index ? `\n${title}` : title, table]);
}

function summary({ stack, version, devfile }: StackDescription, toYaml: (value: object) => string): string {
  const { name, type, registry, description, versions } = stack;
  const numbers = versions.map((one) =>
    one === version && versions.length > 1 ? `${one.version} (shown)` : one.version,
  );
  const { starterProjects } = devfile;
  return [
    `The ${type} ${name} of the registry ${registry.name}`,
    description,
    `Versions: ${numbers.filter(Boolean).join(', ') || 'not stated'}`,
    starterProjects?.length ? toYaml({ starterProjects }).trimEnd() : 'It has no starter projects.',
  ]
    .filter(Boolean)
    .join('\n');
}

const list = defineCommand({
  path: 'catalog list components',
  summary: 'List the stacks, samples and S2I builders that `odo create` takes',
  examples: [{ title: 'List them', command: 'odo catalog list components' }],
  async run({ context, ui }) {
    const { listComponentTypes } = await import('../../../workflows/catalog/components.js');
    const catalog = await listComponentTypes(context);
    ui.result(json.componentCatalog(catalog), () => display(catalog));
  },
});

const search = defineCommand({
  path: 'catalog search component',
  summary: 'Search the stacks, samples and S2I builders',
  examples: [{ title: 'Find those for Python', command: 'odo catalog search component python' }],
  args: [{ name: 'term', description: 'Looked for in names, descriptions, languages and tags' }],
  async run({ args: [term], context, ui }) {
    const { listComponentTypes } = await import('../../../workflows/catalog/components.js');
    const catalog = await listComponentTypes(context, term);
    ui.result(json.componentCatalog(catalog), () => display(catalog));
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
    const { toYaml } = await import('../../../base/yaml.js');
    ui.result(json.stackDescriptions(descriptions), () =>
      descriptions.map((each) => summary(each, toYaml)).join('\n\n'),
    );
  },
});

export default [list, search, describe];
