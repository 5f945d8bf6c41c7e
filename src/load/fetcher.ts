import { UserError } from '../base/errors.js';
import { MAX_TEXT_BYTES } from '../base/limits.js';
import { readPreferences } from '../component/preferences.js';
import type { Fetcher } from '../devfile/imports.js';
import type { Context } from '../base/context.js';

const TEMPLATE = { apiVersion: 'workspace.devfile.io/v1alpha2', kind: 'DevWorkspaceTemplate' };

/** Fetches the remote parts of a devfile. Most devfiles have none, so all that it needs loads on use. */
export function devfileFetcher(context: Context, project?: string): Fetcher {
  return {
    async url(url) {
      const { fetchCached } = await import('../base/http-fetch.js');
      return fetchCached(url, {
        maxAgeMs: readPreferences().registryCacheMs,
        maxBytes: MAX_TEXT_BYTES,
        signal: context.signal,
      });
    },
    async stack(reference) {
      const { parentStack } = await import('./catalog/stack-file.js');
      return parentStack(context, reference);
    },
    async template({ name, namespace }) {
      const { openPlatform } = await import('./connect.js');
      const platform = await openPlatform(context, { project });
      const template = await platform.get({ ...TEMPLATE, name, namespace });
      if (template) return template.spec;
      throw new UserError(`There is no DevWorkspaceTemplate "${name}" in "${namespace ?? platform.namespace}".`, {
        hint: 'Check the name and namespace under `kubernetes`.',
      });
    },
  };
}
