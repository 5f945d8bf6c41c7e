import { listAt, valueAt } from '../../base/data.js';
import { messageOf, UserError } from '../../base/errors.js';
import { isHttpUrl } from '../../base/http.js';
import { didYouMean } from '../../base/suggest.js';
import { trace } from '../../base/trace.js';
import { BUILT_IN_REGISTRY } from '../../catalog/built-in.js';
import type { Registry } from '../../catalog/stack.js';
import { readToken } from '../../catalog/tokens.js';
import { readPreferences } from '../../component/preferences.js';
import type { Context } from '../../base/context.js';
import { optionalCluster } from './optional-cluster.js';

const REGISTRY_LISTS = ['DevfileRegistriesList', 'ClusterDevfileRegistriesList'];

export function isPublic({ url }: Registry): boolean {
  return /^https:\/\/registry\.devfile\.io\/?$/.test(url);
}

/**
 * The registries of the preferences in groups of falling priority. The built-in stacks come before the public
 * registry, so that the usual types need no network, and after those that the user chose to add.
 */
export function preferredRegistries(): [added: Registry[], builtIn: Registry[], published: Registry[]] {
  const all = readPreferences()
    .registries.map((registry) => ({ ...registry, token: registry.secure ? readToken(registry.name) : undefined }))
    .reverse();
  return [all.filter((registry) => !isPublic(registry)), [BUILT_IN_REGISTRY], all.filter(isPublic)];
}

/** Those that the cluster's administrators list: the namespace's first. None, if the cluster cannot be asked. */
export async function clusterRegistries(context: Context): Promise<Registry[]> {
  const cluster = await optionalCluster(context);
  const lists = await Promise.all(
    REGISTRY_LISTS.map(async (kind) => {
      try {
        return (await cluster?.list({ apiVersion: 'registry.devfile.io/v1alpha1', kind })) ?? [];
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        trace(`no ${kind}: ${messageOf(error)}`);
        return [];
      }
    }),
  );
  return lists
    .flat()
    .flatMap((list) => listAt(list, 'spec', 'devfileRegistries'))
    .map((entry) => ({
      name: String(valueAt(entry, ['name'])),
      url: String(valueAt(entry, ['url'])),
      secure: false,
      skipTlsVerify: valueAt(entry, ['skipTLSVerify']) === true,
    }))
    .filter(({ url }) => isHttpUrl(url));
}

export function unknownRegistry(name: string, known: { name: string }[]): UserError {
  const names = known.map((registry) => registry.name);
  return new UserError(`There is no registry "${name}".`, {
    hint: didYouMean(name, names) ?? '`odo registry list` shows the registries, and `odo registry add` adds one.',
  });
}

export async function namedRegistry(context: Context, name: string): Promise<Registry> {
  const preferred = preferredRegistries().flat();
  const isMeant = (registry: Registry): boolean => registry.name === name;
  const found = preferred.find(isMeant) ?? (await clusterRegistries(context)).find(isMeant);
  if (found) return found;
  throw unknownRegistry(name, preferred);
}

/** With its token and TLS settings, if it is one of the user's. */
export function registryAt(url: string): Registry {
  const plain = (address: string): string => address.replace(/\/+$/, '');
  const known = preferredRegistries().flat();
  return known.find((registry) => plain(registry.url) === plain(url)) ?? { name: url, url, secure: false };
}
