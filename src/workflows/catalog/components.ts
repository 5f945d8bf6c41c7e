import { ODO_API_VERSION } from '../../base/api-version.js';
import { UserError } from '../../base/errors.js';
import { withoutSecrets } from '../../base/http.js';
import { didYouMean } from '../../base/suggest.js';
import { toYaml } from '../../base/yaml.js';
import { defaultVersion, findVersion, type Stack, type StackVersion } from '../../catalog/stack.js';
import type { Devfile } from '../../devfile/model.js';
import { type Context, warn } from '../../base/context.js';
import { type BuilderStream, listBuilderStreams } from '../../load/s2i/image-streams.js';
import { optionalCluster } from '../../load/catalog/optional-cluster.js';
import { loadStack } from '../../load/catalog/load-stack.js';
import { listStacks } from '../../load/catalog/stacks.js';
import { byName, mentions } from '../../load/catalog/search.js';

/** odo 2's shape. */
export interface CatalogItem {
  Name: string;
  DisplayName: string;
  Description: string;
  Link: string;
  Registry: { Name: string; URL: string; Secure: boolean };
  Language: string;
  Tags: string[];
}

export interface BuilderItem {
  kind: 'ComponentType';
  apiVersion: string;
  metadata: { name: string; namespace: string; creationTimestamp: null };
  spec: Omit<BuilderStream, 'name' | 'namespace'>;
}

export interface ComponentCatalog {
  kind: 'List';
  apiVersion: string;
  metadata: { creationTimestamp: null };
  items: CatalogItem[];
  samples?: CatalogItem[];
  s2iItems?: BuilderItem[];
}

function toItem(stack: Stack): CatalogItem {
  const { name, url, secure } = stack.registry;
  return {
    Name: stack.name,
    DisplayName: stack.displayName,
    Description: stack.description,
    Link: defaultVersion(stack).link ?? '',
    Registry: { Name: name, URL: withoutSecrets(url), Secure: secure },
    Language: stack.language,
    Tags: stack.tags,
  };
}

async function listBuilders(context: Context): Promise<BuilderStream[]> {
  const cluster = await optionalCluster(context);
  try {
    return cluster ? await listBuilderStreams(cluster) : [];
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    warn(context, `The cluster's builder images are not listed. ${error.message}`);
    return [];
  }
}

/** The stacks, samples and S2I builders; with a term, those that mention it. */
export async function listComponentTypes(context: Context, term = ''): Promise<ComponentCatalog> {
  const [all, builders] = await Promise.all([listStacks(context, { withCluster: true }), listBuilders(context)]);
  const stacks = byName(all).filter((stack) => mentions(stack, term));
  const streams = byName(builders).filter(({ name }) => name.includes(term.trim().toLowerCase()));
  if (stacks.length + streams.length === 0) {
    throw new UserError(`No component type matches "${term}".`, {
      hint: '`odo catalog list components` shows them all.',
    });
  }
  const samples = stacks.filter(({ type }) => type === 'sample').map(toItem);
  const s2iItems = streams.map(({ name, namespace, ...spec }): BuilderItem => ({
    kind: 'ComponentType',
    apiVersion: ODO_API_VERSION,
    metadata: { name, namespace, creationTimestamp: null },
    spec,
  }));
  return {
    kind: 'List',
    apiVersion: ODO_API_VERSION,
    metadata: { creationTimestamp: null },
    items: stacks.filter(({ type }) => type === 'stack').map(toItem),
    ...(samples.length > 0 && { samples }),
    ...(s2iItems.length > 0 && { s2iItems }),
  };
}

function summary(
  { name, type, registry, description, versions }: Stack,
  version: StackVersion,
  devfile: Devfile,
): string {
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

/** What each registry that has it says of `name[:version]`. */
export async function describeComponentType(
  context: Context,
  type: string,
): Promise<{ RegistryName: string; Devfile: Devfile; summary: string }[]> {
  const [name = '', wanted] = type.split(':');
  const stacks = await listStacks(context, { withCluster: true });
  const descriptions = [];
  for (const stack of stacks.filter((candidate) => candidate.name === name)) {
    const version = findVersion(stack, wanted);
    if (!version) continue;
    const { devfile } = await loadStack(context, { stack, version });
    descriptions.push({
      RegistryName: stack.registry.name,
      Devfile: devfile,
      summary: summary(stack, version, devfile),
    });
  }
  if (descriptions.length > 0) return descriptions;
  const names = stacks.map((stack) => stack.name);
  throw new UserError(`No stack "${type}" was found.`, {
    hint: (!names.includes(name) && didYouMean(name, names)) || '`odo registry` shows the stacks and their versions.',
  });
}
