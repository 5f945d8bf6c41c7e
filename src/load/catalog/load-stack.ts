import { dirname } from 'node:path';
import type { Files } from '../../catalog/files.js';
import { loadDevfile } from '../../devfile/load.js';
import type { Devfile } from '../../devfile/model.js';
import type { Context } from '../../base/context.js';
import { devfileFetcher } from '../fetcher.js';
import type { ChosenStack } from './stacks.js';
import { placeStack } from './stack-file.js';

/** A stack's files, its resolved devfile, and the folder in which they lie. */
export async function loadStack(
  context: Context,
  { stack, version }: ChosenStack,
): Promise<{ files: Files; devfile: Devfile; base: string }> {
  const files = await stack.files(version);
  const { location } = await placeStack(stack.name, files);
  const { devfile } = await loadDevfile(location, { fetcher: devfileFetcher(context) });
  return { files, devfile, base: dirname(location) };
}
