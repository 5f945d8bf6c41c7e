import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { findVersion, type Stack, type StackVersion } from '../../catalog/stack.js';
import type { Devfile } from '../../devfile/model.js';
import { type Context, warn } from '../../base/context.js';
import { type BuilderStream, listBuilderStreams } from '../../load/s2i/image-streams.js';
import { optionalCluster } from '../../load/catalog/optional-cluster.js';
import { loadStack } from '../../load/catalog/load-stack.js';
import { listStacks } from '../../load/catalog/stacks.js';
import { byName, mentions, type CatalogStack, forListing } from '../../load/catalog/search.js';

export interface ComponentCatalog {
  stacks: CatalogStack[];
  samples: CatalogStack[];
  builders: BuilderStream[];
}

export interface StackDescription {
  stack: Stack;
  version: StackVersion;
  devfile: Devfile;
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
  const ofType = (type: string): CatalogStack[] => stacks.filter((stack) => stack.type === type).map(forListing);
  return { stacks: ofType('stack'), samples: ofType('sample'), builders: streams };
}

/** Describes `name[:version]` once for each registry that has it. */
export async function describeComponentType(context: Context, type: string): Promise<StackDescription[]> {
  const [name = '', wanted] = type.split(':');
  const stacks = await listStacks(context, { withCluster: true });
  const descriptions = [];
  for (const stack of stacks.filter((candidate) => candidate.name === name)) {
    const version = findVersion(stack, wanted);
    if (!version) continue;
    const { devfile } = await loadStack(context, { stack, version });
    descriptions.push({ stack, version, devfile });
  }
  if (descriptions.length > 0) return descriptions;
  const names = stacks.map((stack) => stack.name);
  throw new UserError(`No stack "${type}" was found.`, {
    hint: (!names.includes(name) && didYouMean(name, names)) || '`odo registry` shows the stacks and their versions.',
  });
}
