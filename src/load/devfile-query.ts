import { statSync } from 'node:fs';
import { UserError } from '../base/errors.js';
import { isHttpUrl } from '../base/http.js';
import { findDevfile, isS2iFolder } from '../component/folder.js';
import { readVariables } from '../component/variables.js';
import { type LoadedDevfile, loadDevfile } from '../devfile/load.js';
import { variablesUnusedBy } from '../devfile/unused-variables.js';
import { warnOfEach, type Context } from '../base/context.js';
import { devfileFetcher } from './fetcher.js';
import { enclosingFolder } from './folder.js';

/** Says which devfile is meant, for commands that need no component. */
export interface DevfileQuery {
  /** A file, a folder or a URL. */
  devfile?: string;
  context?: string;
  var?: string[];
  varFile?: string;
}

export function devfileLocation(query: DevfileQuery): string {
  const { devfile, context = enclosingFolder(query) ?? '.' } = query;
  if (devfile && (isHttpUrl(devfile) || !statSync(devfile, { throwIfNoEntry: false })?.isDirectory())) return devfile;
  const folder = devfile ?? context;
  const found = findDevfile(folder);
  if (found) return found;
  throw new UserError(`There is no devfile in ${folder === '.' ? 'this folder' : folder}.`, {
    hint: isS2iFolder(folder)
      ? 'It holds an S2I component, for which `odo utils convert-to-devfile` writes one.'
      : 'Name a devfile or its folder, or make one with `odo create`.',
  });
}

/** Emits the devfile's warnings. */
export async function loadQueried(context: Context, query: DevfileQuery): Promise<LoadedDevfile> {
  const options = { fetcher: devfileFetcher(context), variables: readVariables(query, context) };
  const loaded = await loadDevfile(devfileLocation(query), options);
  const warnings = [...loaded.warnings, ...variablesUnusedBy([loaded], options.variables)];
  warnOfEach(context, warnings);
  return loaded;
}
