import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UserError } from '../base/errors.js';
import { type FetchOptions, isHttpUrl, withoutSecrets } from '../base/http.js';
import type { Registry } from './stack.js';

export function isGitHub(url: string): boolean {
  return isHttpUrl(url) && URL.canParse(url) && /(^|\.)github(usercontent)?\.(?!io$)/.test(new URL(url).hostname);
}

/** A GitHub repository's page stands for its raw files. */
function rawGitHub(url: URL): string {
  const [, owner, repository = '', kind, ...rest] = url.pathname.replace(/\/+$/, '').split('/');
  const host = /^(www\.)?github\.com$/.test(url.host) ? 'raw.githubusercontent.com' : `raw.${url.host}`;
  const tree = kind === 'tree' ? rest : ['HEAD'];
  return `${url.protocol}//${host}/${[owner, repository.replace(/\.git$/, ''), ...tree].join('/')}/`;
}

/** Where a registry's paths start: a URL that ends in a slash, or a folder. */
export function registryBase(url: string): string {
  if (!isHttpUrl(url)) return url.startsWith('file:///') ? fileURLToPath(url) : resolve(url);
  if (!URL.canParse(url)) throw new UserError(`"${withoutSecrets(url)}" is not a URL.`, { hint: 'Check it.' });
  const parsed = new URL(url);
  if (isGitHub(url) && !parsed.hostname.startsWith('raw.')) return rawGitHub(parsed);
  return url.replace(/\/*$/, '/');
}

/** The address as it is to be stored: a folder becomes absolute. */
export function checkRegistryAddress(address: string): string {
  const base = registryBase(address);
  if (!isHttpUrl(address)) {
    if (statSync(base, { throwIfNoEntry: false })?.isDirectory()) return base;
    throw new UserError(`"${withoutSecrets(address)}" is neither an http or https URL nor a folder.`, {
      hint: 'Give the whole address, such as https://registry.example.com.',
    });
  }
  const { username, password, search, hash } = new URL(address);
  if (!username && !password && !search && !hash) return address;
  throw new UserError("A registry's URL cannot hold a user, a password, a query or a fragment.", {
    hint: 'Give a token with --token, which keeps it out of the preferences.',
  });
}

/** The token and TLS settings for an address: the registry's, if the address is on the registry's own host. */
export function accessTo(address: string, registry: Registry | undefined): FetchOptions {
  if (!registry || ![address, registry.url].every((url) => isHttpUrl(url) && URL.canParse(url))) return {};
  const origins = [registry.url, registryBase(registry.url)].map((url) => new URL(url).origin);
  const { token, caFile, skipTlsVerify } = registry;
  return origins.includes(new URL(address).origin) ? { token, caFile, skipTlsVerify } : {};
}
