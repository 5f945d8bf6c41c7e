import { BUILT_IN_REGISTRY } from '../../catalog/built-in.js';
import { detectProject } from '../../catalog/detect.js';
import type { Files } from '../../catalog/files.js';
import { type Fit, fitStack } from '../../catalog/fit/fit.js';
import { has, projectIn } from '../../catalog/fit/project.js';
import type { Warning } from '../../catalog/fit/recipe.js';
import { fitRegistryStack } from '../../catalog/fit/registry-stack.js';
import type { Port } from '../../component/ports.js';
import { Selection } from '../../sync/selection.js';
import type { Origin } from './origin.js';

/** Frameworks read these in development. */
const ENV_FILES = ['.env', '.env.local', '.env.development', '.env.development.local'];

/** Fits a stack to the project in the folder. A sample, or a devfile given by its address, is taken as it is. */
export function fitOrigin(origin: Origin, folder: string, ports: Port[] = [], starter?: Files): Fit {
  const { stack, devfile, files } = origin;
  const project = projectIn(folder, starter);
  if (stack?.registry === BUILT_IN_REGISTRY) {
    const wanted = ports.filter(({ protocol }) => protocol === 'tcp').map(({ number }) => number);
    return fitStack(stack.name, files, project, wanted);
  }
  // A registry's starter was made for its stack.
  if (stack?.type !== 'stack' || starter) return { files, ignore: [], reasons: [], warnings: [] };
  const fit = fitRegistryStack({ stack, devfile, files }, project, detectProject(folder));
  return ports.length > 0 ? { ...fit, reasons: [] } : fit;
}

/** Such a file usually holds what the application needs to start, and is usually kept out of git. */
export function unsyncedEnvFiles(folder: string): Warning[] {
  const project = projectIn(folder);
  const selection = new Selection(folder);
  return ENV_FILES.filter((name) => has(project, name) && !selection.includes(name, false)).map((name) => ({
    message: `An ignore rule matches ${name}, so the application will not have that file.`,
    hint: `To pass its variables, run \`odo config set --env-from-file ${name}\`. To sync the file, write an .odoignore that does not list it.`,
  }));
}
