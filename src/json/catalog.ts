import { list, NO_TIMESTAMP, named } from './envelope.js';
import type { Stack, StackVersion } from '../catalog/stack.js';
import type { DevfileData } from '../inspect/devfile-data.js';
import type { BuiltRegistry } from '../workflows/catalog/build.js';
import type { CatalogStack } from '../load/catalog/search.js';
import type { ComponentCatalog, StackDescription } from '../workflows/catalog/components.js';
import type { FoundStack } from '../workflows/catalog/search.js';
import type { RegistryPreference } from '../component/component.js';
import { unlessEmpty } from '../base/data.js';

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

function stackListing(stack: FoundStack): StackListing {
  const { name, displayName, description, registry, language, tags, projectType, architectures } = stack;
  const { usual, devfileData } = stack;
  return {
    name,
    displayName,
    description,
    registry: { name: registry.name, url: registry.url, secure: registry.secure },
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
    devfileData,
  };
}

export function stackListings(stacks: FoundStack[]): StackListing[] {
  return stacks.map(stackListing);
}

function registryItem({ name, url, secure }: RegistryPreference): object {
  return { Name: name, URL: url, Secure: secure };
}

export function registryList(registries: RegistryPreference[]): object {
  return list({ registries: registries.map(registryItem) }, NO_TIMESTAMP);
}

function catalogItem({ name, displayName, description, usual, registry, language, tags }: CatalogStack): object {
  return {
    Name: name,
    DisplayName: displayName,
    Description: description,
    Link: usual.link ?? '',
    Registry: registryItem(registry),
    Language: language,
    Tags: tags,
  };
}

export function componentCatalog({ stacks, samples, builders }: ComponentCatalog): object {
  const s2iItems = builders.map(({ name, namespace, ...spec }) => ({
    ...named('ComponentType', name, namespace),
    spec,
  }));
  return list(
    { items: stacks.map(catalogItem), samples: unlessEmpty(samples.map(catalogItem)), s2iItems: unlessEmpty(s2iItems) },
    NO_TIMESTAMP,
  );
}

export function stackDescriptions(descriptions: StackDescription[]): object[] {
  return descriptions.map(({ stack, devfile }) => ({ RegistryName: stack.registry.name, Devfile: devfile }));
}

export function builtRegistry({ output, stacks, samples }: BuiltRegistry): BuiltRegistry {
  return { output, stacks, samples };
}

/** odo 3 prints a list of one. */
export function analysis<Result extends object>(result: Result): Result[] {
  return [result];
}
