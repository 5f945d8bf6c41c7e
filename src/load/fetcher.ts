import { basename, dirname } from 'node:path';
import { UserError } from '../base/errors.js';
import { MAX_TEXT_BYTES } from '../base/limits.js';
import { readPreferences } from '../component/preferences.js';
import type { Fetcher } from '../devfile/imports.js';
import type { Context } from '../base/context.js';
import { isHttpUrl } from '../base/http.js';
import { leadsOutOf } from '../base/links.js';
import { STATE_FOLDER } from '../base/state-paths.js';
import { DEVFILE_NAMES } from '../component/folder.js';

const TEMPLATE = { apiVersion: 'workspace.devfile.io/v1alpha2', kind: 'DevWorkspaceTemplate' };

/** Requires consent if the devfile at `main` names a file outside its repository, or is itself a link to one. */
export async function admitFile(context: Context, path: string, main: string): Promise<void> {
  const home = isHttpUrl(main) ? process.cwd() : dirname(main);
  // An S2I component keeps its additions in `.odo`.
  const folder = basename(home) === STATE_FOLDER ? dirname(home) : home;
  // odo finds a devfile only under the usual names. The user has named any other, such as /dev/stdin.
  const isNamed = path === main && !DEVFILE_NAMES.includes(basename(main));
  if (context.trust !== false && (isNamed || !leadsOutOf(folder, path))) return;
  const [{ requireConsent }, { fileRequests }] = await Promise.all([
    import('../component/consent.js'),
    import('../component/consent-request.js'),
  ]);
  await requireConsent(context, folder, isNamed ? [] : fileRequests(folder, path));
}

/** Fetches the remote parts of a devfile. Most devfiles have none, so all that it needs loads on use. */
export function devfileFetcher(context: Context, project?: string): Fetcher {
  return {
    admit: (path, main) => admitFile(context, path, main),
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
