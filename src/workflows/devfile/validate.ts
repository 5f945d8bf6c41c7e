import { type Problem, ProblemsError, UserError } from '../../base/errors.js';
import { readVariables } from '../../component/variables.js';
import { loadDevfile, type LoadOptions } from '../../devfile/load.js';
import { displayLocation } from '../../devfile/location.js';
import { manifestObjects } from '../../devfile/manifests.js';
import type { DevfileComponent } from '../../devfile/model.js';
import type { Context } from '../../base/context.js';
import { devfileFetcher } from '../../load/fetcher.js';
import { devfileLocation, type DevfileQuery } from '../../load/devfile-query.js';

export interface Validation {
  file: string;
  /** It has no errors; warnings do not count. */
  valid: boolean;
  problems: readonly Problem[];
}

function problemsIn(error: unknown): readonly Problem[] {
  if (error instanceof ProblemsError) return error.problems;
  if (!(error instanceof UserError)) throw error;
  return [{ severity: 'error', message: error.message, position: error.position, hint: error.hint }];
}

/** Loading leaves manifests as text, but a push would stop at one that cannot be read. */
function manifestProblems(component: DevfileComponent): readonly Problem[] {
  try {
    manifestObjects(component);
    return [];
  } catch (error) {
    const hasPlaceholders = (component.kubernetes ?? component.openshift)?.inlined?.includes('{{');
    return hasPlaceholders ? [] : problemsIn(error);
  }
}

async function validateOne(query: DevfileQuery, options: LoadOptions): Promise<Validation> {
  let file = query.devfile ?? query.context ?? '.';
  let problems: readonly Problem[];
  try {
    file = devfileLocation(query);
    const { devfile, warnings } = await loadDevfile(file, options);
    problems = [...warnings, ...(devfile.components ?? []).flatMap(manifestProblems)];
  } catch (error) {
    problems = problemsIn(error);
  }
  return { file: displayLocation(file), valid: problems.every(({ severity }) => severity !== 'error'), problems };
}

/** With no files, the devfile of the context folder. */
export async function validateDevfiles(context: Context, files: string[], query: DevfileQuery): Promise<Validation[]> {
  const options = { fetcher: devfileFetcher(context), variables: readVariables(query, context) };
  const results: Validation[] = [];
  for (const devfile of files.length > 0 ? files : [undefined]) {
    context.signal.throwIfAborted();
    results.push(await validateOne({ ...query, devfile }, options));
  }
  return results;
}
