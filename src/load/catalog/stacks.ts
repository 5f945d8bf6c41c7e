import { ConnectionError, UserError } from '../../base/errors.js';
import { withoutSecrets } from '../../base/http.js';
import { didYouMean } from '../../base/suggest.js';
import { BUILT_IN_REGISTRY, builtInStacks } from '../../catalog/built-in.js';
import { findVersion, type Registry, type Stack, type StackVersion } from '../../catalog/stack.js';
import { readPreferences } from '../../component/preferences.js';
import { type Context, warn } from '../../base/context.js';
import { clusterRegistries, namedRegistry, preferredRegistries, registryAt } from './registries.js';

/** The least time that a registry gets to answer; the Timeout preference can lengthen it. */
const INDEX_TIMEOUT_MS = 4000;

export interface StackQuery {
  name: string;
  version?: string;
  /** A registry's name. */
  registry?: string;
  registryUrl?: string;
  /** Of several stacks of the name, one that has this starter is preferred. */
  starter?: string;
  architectures?: string[];
  /** The cluster's registries rank first, as in odo 3. Otherwise the cluster is asked only when no other has it. */
  clusterFirst?: boolean;
  /** A child's overrides were written for a registry's stack, so a built-in one is its last resort. */
  asParent?: boolean;
}

export interface ChosenStack {
  stack: Stack;
  version: StackVersion;
}

export class NoSuchStack extends UserError {}

async function stacksOf(context: Context, registry: Registry): Promise<Stack[]> {
  if (registry === BUILT_IN_REGISTRY) return builtInStacks();
  const { RegistryReader } = await import('../../catalog/registry-reader.js');
  const preferences = readPreferences();
  const name = withoutSecrets(registry.name);
  try {
    return await new RegistryReader(registry, {
      maxAgeMs: preferences.registryCacheMs,
      timeoutMs: Math.max(INDEX_TIMEOUT_MS, preferences.connectTimeoutMs),
      signal: context.signal,
      onStale: ({ message }) => warn(context, `Using an earlier copy of the registry ${name}. ${message}`),
    }).stacks();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    const Failure = error instanceof ConnectionError ? ConnectionError : UserError;
    const { hint, position } = error;
    throw new Failure(`Cannot read the registry ${name}. ${error.message}`, { hint, position, cause: error });
  }
}

/** Asks all at once. One that fails is a warning, and is added to `failures`. */
async function stacksOfAll(context: Context, registries: Registry[], failures: UserError[] = []): Promise<Stack[]> {
  const lists = registries.map((registry) =>
    stacksOf(context, registry).catch((error: unknown) => {
      if (!(error instanceof UserError)) throw error;
      warn(context, error.message, { hint: error.hint, position: error.position });
      failures.push(error);
      return [];
    }),
  );
  return (await Promise.all(lists)).flat();
}

/** The stacks and samples of one registry or of all, the highest priority first. */
export async function listStacks(
  context: Context,
  options: { registry?: string; withCluster: boolean },
): Promise<Stack[]> {
  if (options.registry) return stacksOf(context, await namedRegistry(context, options.registry));
  const listed = options.withCluster ? await clusterRegistries(context) : [];
  const preferred = preferredRegistries().flat();
  const others = listed.filter(({ url }) => !preferred.some((registry) => registry.url === url));
  return stacksOfAll(context, [...others, ...preferred]);
}

export function supports(architectures: string[], wanted: string[] = []): boolean {
  return architectures.length === 0 || wanted.every((architecture) => architectures.includes(architecture));
}

function candidates(stacks: Stack[], query: StackQuery): ChosenStack[] {
  return stacks.flatMap((stack) => {
    const version = stack.name === query.name && findVersion(stack, query.version);
    return version && supports(version.architectures, query.architectures) ? [{ stack, version }] : [];
  });
}

function notFound(query: StackQuery, seen: Stack[], failures: UserError[]): UserError {
  const namesakes = seen.filter(({ name }) => name === query.name);
  const versions = new Set(namesakes.flatMap((stack) => stack.versions.map(({ version }) => version)));
  const names = seen.map(({ name }) => name);
  const unread = failures.map(({ message }) => ` ${message}`).join('');
  if (namesakes.some((stack) => findVersion(stack, query.version))) {
    return new UserError(`The stack "${query.name}" does not support ${query.architectures?.join(' and ')}.`, {
      hint: '`odo registry` shows the architectures of each stack.',
    });
  }
  if (namesakes.length > 0) {
    return new NoSuchStack(`The stack "${query.name}" has no version ${query.version}.${unread}`, {
      hint: `Its versions are: ${[...versions].join(', ')}.`,
    });
  }
  return new NoSuchStack(`No stack "${query.name}" was found.${unread}`, {
    hint: failures[0]?.hint ?? didYouMean(query.name, names) ?? '`odo catalog list components` shows the stacks.',
  });
}

/** The first stack that fits, asking no more registries than it takes. */
export async function findStack(context: Context, query: StackQuery): Promise<ChosenStack> {
  const seen: Stack[] = [];
  const failures: UserError[] = [];
  const ideal = (): ChosenStack | undefined =>
    candidates(seen, query).find(({ version }) => !query.starter || version.starterProjects.includes(query.starter));
  if (query.registryUrl) {
    seen.push(...(await stacksOf(context, registryAt(query.registryUrl))));
  } else if (query.registry) {
    seen.push(...(await stacksOf(context, await namedRegistry(context, query.registry))));
  } else {
    const [added, builtIn, published] = preferredRegistries();
    const groups = query.asParent ? [added, published, builtIn] : [added, builtIn, published];
    for (const group of query.clusterFirst ? [undefined, ...groups] : [...groups, undefined]) {
      if (!group && candidates(seen, query).length > 0) break;
      seen.push(...(await stacksOfAll(context, group ?? (await clusterRegistries(context)), failures)));
      if (ideal()) break;
    }
  }
  const chosen = ideal() ?? candidates(seen, query)[0];
  if (chosen) return chosen;
  throw notFound(query, seen, failures);
}

/** For completion, which cannot wait: the built-in stacks, and those of the registries that answer at once. */
export async function stackNames(context: Context): Promise<string[]> {
  const impatient = { ...context, signal: AbortSignal.timeout(500) };
  const lists = preferredRegistries()
    .flat()
    .map((registry) => stacksOf(impatient, registry).catch(() => []));
  return [...new Set((await Promise.all(lists)).flat().map(({ name }) => name))];
}
