import { X509Certificate } from 'node:crypto';
import { resolve } from 'node:path';
import { UserError } from '../../base/errors.js';
import { readIfPresent } from '../../base/files.js';
import { withoutSecrets } from '../../base/http.js';
import { BUILT_IN_REGISTRY } from '../../catalog/built-in.js';
import { checkRegistryAddress } from '../../catalog/registry-address.js';
import { storeToken } from '../../catalog/tokens.js';
import type { RegistryPreference } from '../../component/component.js';
import { removeRegistry, saveRegistry, withPreferencesLock } from '../../component/preferences-edit.js';
import { readPreferences } from '../../component/preferences.js';
import { confirm } from '../../base/confirm.js';
import type { Context } from '../../base/context.js';
import { unknownRegistry } from '../../load/catalog/registries.js';

export interface RegistryOptions {
  token?: string;
  certificateAuthority?: string;
  insecureSkipTlsVerify?: boolean;
  force?: boolean;
}

function checkedAuthority(path: string): string {
  const bytes = readIfPresent(path);
  try {
    if (bytes?.includes('-----BEGIN CERTIFICATE-----') && new X509Certificate(bytes)) return resolve(path);
  } catch {
    // Reported below.
  }
  throw new UserError(bytes ? `${path} holds no certificate.` : `There is no file ${path}.`, {
    hint: "Name a file with the authority's certificate in PEM form.",
  });
}

function checkedRegistry(name: string, address: string, options: RegistryOptions): RegistryPreference {
  if (options.token !== undefined && !/^[\x21-\x7e]+$/.test(options.token)) {
    throw new UserError('The token is empty, or holds a space or a line break.', {
      hint: 'Check the value of --token.',
    });
  }
  return {
    name,
    url: checkRegistryAddress(address),
    secure: !!options.token,
    caFile: options.certificateAuthority && checkedAuthority(options.certificateAuthority),
    skipTlsVerify: options.insecureSkipTlsVerify,
  };
}

/** In the file's order: the last has the highest priority. */
export function listRegistries(): RegistryPreference[] {
  return readPreferences().registries.map((registry) => ({ ...registry, url: withoutSecrets(registry.url) }));
}

function requireRegistry(name: string): void {
  const registries = listRegistries();
  if (!registries.some((registry) => registry.name === name)) throw unknownRegistry(name, registries);
}

export function addRegistry(name: string, address: string, options: RegistryOptions): void {
  if (!/^\P{C}+$/u.test(name.trim()))
    throw new UserError('A registry needs a printable name.', { hint: 'Choose another.' });
  withPreferencesLock(() => {
    if ([BUILT_IN_REGISTRY, ...listRegistries()].some((registry) => registry.name === name)) {
      throw new UserError(`There is a registry "${name}" already.`, {
        hint: 'Choose another name, or change it with `odo registry update`.',
      });
    }
    const registry = checkedRegistry(name, address, options);
    storeToken(name, options.token);
    saveRegistry(registry);
  });
}

/** Replaces the whole entry: a token or authority that is not given again is dropped. False if declined. */
export async function updateRegistry(
  context: Context,
  name: string,
  address: string,
  options: RegistryOptions,
): Promise<boolean> {
  requireRegistry(name);
  const registry = checkedRegistry(name, address, options);
  if (!(await confirm(context, `Change the registry ${name} to ${registry.url}?`, options.force))) return false;
  storeToken(name, options.token);
  saveRegistry(registry);
  return true;
}

/** False if declined. */
export async function deleteRegistry(context: Context, name: string, force?: boolean): Promise<boolean> {
  requireRegistry(name);
  if (!(await confirm(context, `Remove the registry ${name}?`, force))) return false;
  removeRegistry(name);
  storeToken(name, undefined);
  return true;
}
