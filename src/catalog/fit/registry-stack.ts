import type { Devfile } from '../../devfile/model.js';
import { applicationEndpoints, leafCommands, runContainer, selectCommand } from '../../devfile/query.js';
import { type Detected, isOfLanguage } from '../detect.js';
import type { Files } from '../files.js';
import type { IndexEntry } from '../stack.js';
import type { Fit } from './fit.js';
import type { ProjectFolder } from './project.js';
import { reloadingServer } from './reloading.js';

/** The port that the project takes in place of the devfile's, unless the devfile itself tells it where to listen. */
function contradictingPort(devfile: Devfile, project: ProjectFolder, [stated]: number[]): number | undefined {
  const container = runContainer(devfile);
  const ports = applicationEndpoints(container).map(({ targetPort }) => targetPort);
  const run = selectCommand(devfile, 'run');
  const execs = (run ? leafCommands(devfile, run) : []).flatMap(({ exec }) => exec ?? []);
  const lines = execs.map(({ commandLine }) => commandLine).join('\n');
  const variables = [...(container?.container.env ?? []), ...execs.flatMap(({ env }) => env ?? [])];
  // The container's PORT follows the correction, so it is no obstacle.
  const settings = [lines, ...variables.filter(({ name }) => name !== 'PORT').map(({ value }) => value)].join('\n');
  if (ports.length === 0 || new RegExp(`\\b${ports[0]}\\b`).test(settings)) return undefined;
  const port = stated ?? (lines.includes('PORT') ? undefined : reloadingServer(lines, project)?.port);
  return port && !ports.includes(port) ? port : undefined;
}

/** A registry's stack keeps its files. It gets the language's ignore rules, and the project's port. */
export function fitRegistryStack(
  { stack, devfile, files }: { stack: IndexEntry; devfile: Devfile; files: Files },
  project: ProjectFolder,
  detected: Detected | undefined,
): Fit {
  if (!detected || !isOfLanguage(stack, detected)) return { files, ignore: [], reasons: [], warnings: [] };
  const port = contradictingPort(devfile, project, detected.ports);
  return {
    files,
    port,
    ignore: detected.ignore,
    reasons: port ? [`The project listens on port ${port}, so that replaces the stack's port.`] : [],
    warnings: [],
  };
}
