import { UserError } from '../../base/errors.js';
import { defaultVersion, type Stack } from '../../catalog/stack.js';
import type { Context } from '../../base/context.js';
import { type DevfileData, devfileData } from '../../inspect/devfile-data.js';
import { byName, mentions, type CatalogStack, forListing } from '../../load/catalog/search.js';
import { loadStack } from '../../load/catalog/load-stack.js';
import { listStacks } from '../../load/catalog/stacks.js';

export type FoundStack = CatalogStack & { devfileData?: DevfileData };

export interface SearchOptions {
  filter?: string[];
  devfile?: string;
  devfileRegistry?: string;
  details?: boolean;
}

/** A stack that lists no architectures supports all of them. */
function matches(stack: Stack, term: string): boolean {
  if (!/^(amd64|arm64|ppc64le|s390x)$/.test(term)) return mentions(stack, term);
  return stack.architectures.length === 0 || stack.architectures.includes(term);
}

export async function searchStacks(context: Context, options: SearchOptions): Promise<FoundStack[]> {
  const { filter = [], devfile, details } = options;
  if (details && !devfile) throw new UserError('--details needs --devfile.', { hint: 'Name the stack to describe.' });
  const all = await listStacks(context, { registry: options.devfileRegistry, withCluster: true });
  const stacks = byName(all).filter(
    (stack) =>
      stack.type === 'stack' && stack.name === (devfile ?? stack.name) && filter.every((term) => matches(stack, term)),
  );
  if (stacks.length === 0) throw new UserError('No stack matches.', { hint: '`odo registry` alone shows them all.' });
  if (!details) return stacks.map(forListing);
  return Promise.all(
    stacks.map(async (stack) => {
      const loaded = await loadStack(context, { stack, version: defaultVersion(stack) });
      return { ...forListing(stack), devfileData: devfileData(loaded.devfile) };
    }),
  );
}
