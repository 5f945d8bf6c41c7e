import { join } from 'node:path';
import type { Context } from '../../../base/context.js';
import { UserError } from '../../../base/errors.js';
import type { SourceText } from '../../../base/source-text.js';
import { readTextIfPresent } from '../../../base/text.js';
import { STACK_DEVFILE } from '../../../catalog/stack.js';
import type { Converted } from '../../../convert/draft.js';
import type { Findings } from '../../../devfile/findings.js';
import { displayLocation } from '../../../devfile/location.js';
import { admitFile } from '../../../load/fetcher.js';

export interface SourceRequest {
  /** An absolute path, or a workload such as `deployment/orders`. */
  source: string;
  /** The folder that `odo create` was run for. */
  folder: string;
  name?: string;
  project?: string;
  workload?: string;
  profiles?: string[];
  findings: Findings;
}

export type Converter = (context: Context, request: SourceRequest) => Promise<Converted>;

/** Reads the source, or a file that it names. One outside the repository needs consent. */
export async function readSource(context: Context, { folder }: SourceRequest, path: string): Promise<SourceText> {
  await admitFile(context, path, join(folder, STACK_DEVFILE));
  const file = displayLocation(path);
  const content = readTextIfPresent(path);
  if (!content) throw new UserError(`There is no file ${file}.`, { hint: 'Check the path.' });
  return { text: content.text, file };
}
