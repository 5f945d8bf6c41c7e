import { parse, join } from 'node:path';
import { UserError } from '../../base/errors.js';
import { readIfPresent, writeAtomically } from '../../base/files.js';
import { toYaml } from '../../base/yaml.js';
import { loadDevfile } from '../../devfile/load.js';
import { readLocalFile } from '../../devfile/location.js';
import { type Context, warn } from '../../base/context.js';
import { devfileFetcher } from '../../load/fetcher.js';
import { convertS2i } from '../../load/s2i/convert.js';
import { devfileLocation } from '../../load/devfile-query.js';

export interface Converted {
  devfilePath: string;
  name?: string;
  /** Where a devfile 1.0 was kept. */
  originalPath?: string;
}

/** `devfile.v1.yaml`, or a numbered one if that holds something else. */
function keepingPlace(path: string, original: Buffer): string {
  const { dir, name, ext } = parse(path);
  for (let count = 1; ; count++) {
    const candidate = join(dir, `${name}.v1${count > 1 ? `-${count}` : ''}${ext}`);
    if (readIfPresent(candidate)?.equals(original) ?? true) return candidate;
  }
}

async function convertVersion1(context: Context, devfilePath: string): Promise<Converted> {
  const original = readLocalFile(devfilePath);
  const { converted, warnings } = await loadDevfile(devfilePath, { fetcher: devfileFetcher(context), bytes: original });
  if (!converted) {
    throw new UserError(`${devfilePath} is a devfile 2 already.`, { hint: 'There is nothing to convert.' });
  }
  const originalPath = keepingPlace(devfilePath, original);
  writeAtomically(originalPath, original);
  writeAtomically(devfilePath, toYaml(converted));
  for (const { message, hint, position } of warnings) {
    // Those lines are in the kept file now.
    const moved = position?.file === devfilePath ? { ...position, file: originalPath } : position;
    warn(context, message, { hint, position: moved });
  }
  return { devfilePath, name: converted.metadata?.name, originalPath };
}

/** Makes a devfile 2 of a folder's S2I component or devfile 1.0. */
export async function convertToDevfile(context: Context, query: { context?: string }): Promise<Converted> {
  return (await convertS2i(context, query)) ?? convertVersion1(context, devfileLocation(query));
}
