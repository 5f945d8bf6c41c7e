import { BUILT_IN_REGISTRY } from '../../catalog/built-in.js';
import { detectProject } from '../../catalog/detect.js';
import type { Files } from '../../catalog/files.js';
import { type Fit, fitStack } from '../../catalog/fit/fit.js';
import { projectIn } from '../../catalog/fit/project.js';
import { fitRegistryStack } from '../../catalog/fit/registry-stack.js';
import type { Port } from '../../component/ports.js';
import type { Origin } from './origin.js';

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
