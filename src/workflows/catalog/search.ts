import { UserError } from '../../base/errors.js';
import { withoutSecrets } from '../../base/http.js';
import { defaultVersion, type Stack, type StackVersion } from '../../catalog/stack.js';
import type { Context } from '../../base/context.js';
import { type DevfileData, devfileData } from '../../inspect/devfile-data.js';
import { byName, mentions } from '../../load/catalog/search.js';
import { loadStack } from '../../load/catalog/load-stack.js';
import { listStacks } from '../../load/catalog/stacks.js';

/** odo 3's shape. */
export interface StackListing extends Pick<
  Stack,
  'name' | 'displayName' | 'description' | 'language' | 'tags' | 'projectType'
> {
  registry: { name: string; url: string; secure: boolean };
  version: string;
  versions: Pick<StackVersion, 'version' | 'isDefault' | 'schemaVersion' | 'starterProjects' | 'commandGroups'>[];
  starterProjects: string[];
  architectures?: string[];
  devfileData?: DevfileData;
}

export interface SearchOptions {
  filter?: string[];
  devfile?: string;
  devfileRegistry?: string;
  details?: boolean;
}

function toListing(stack: Stack): StackListing {
  const { name, displayName, description, registry, language, tags, projectType, architectures } = stack;
  const usual = defaultVersion(stack);
  return {
    name,
    displayName,
    description,
    registry: { name: registry.name, url: withoutSecrets(registry.url), secure: registry.secure },
    language,
    tags,
    projectType,
    version: usual.version,
    versions: stack.versions.toReversed().map((one) => {
      const { version, schemaVersion, starterProjects, commandGroups } = one;
      return { version, isDefault: one === usual, schemaVersion, starterProjects, commandGroups };
    }),
    starterProjects: usual.starterProjects,
    architectures: architectures.length > 0 ? architectures : undefined,
  };
}

/** A stack that names no architecture has them all. */
function matches(stack: Stack, term: string): boolean {
  if (!/^(amd64|arm64|ppc64le|s390x)$/.test(term)) return mentions(stack, term);
  return stack.architectures.length === 0 || stack.architectures.includes(term);
}

export async function searchStacks(context: Context, options: SearchOptions): Promise<StackListing[]> {
  const { filter = [], devfile, details } = options;
  if (details && !devfile) throw new UserError('--details needs --devfile.', { hint: 'Name the stack to describe.' });
  const all = await listStacks(context, { registry: options.devfileRegistry, withCluster: true });
  const stacks = byName(all).filter(
    (stack) =>
      stack.type === 'stack' && stack.name === (devfile ?? stack.name) && filter.every((term) => matches(stack, term)),
  );
  if (stacks.length === 0) throw new UserError('No stack matches.', { hint: '`odo registry` alone shows them all.' });
  if (!details) return stacks.map(toListing);
  return Promise.all(
    stacks.map(async (stack) => {
      const loaded = await loadStack(context, { stack, version: defaultVersion(stack) });
      return { ...toListing(stack), devfileData: devfileData(loaded.devfile) };
    }),
  );
}
