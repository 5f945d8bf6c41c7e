/** The dev server of a front end, which stands in for a build and the server of its output. */
import { UserError } from '../../base/errors.js';
import { listenFlags } from '../../catalog/fit/node/commands.js';
import { choosePackageManager, runScript } from '../../catalog/fit/node/managers.js';
import { readManifest } from '../../catalog/fit/node/manifest.js';
import { chooseStart } from '../../catalog/fit/node/start.js';
import { programsBehind } from '../../catalog/fit/programs.js';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import { type ReloadingServer, scriptsOf } from '../../catalog/fit/reloading.js';
import { isRun, type Stage } from './stages.js';

export interface DevServerStart {
  commandLine: string;
  server: ReloadingServer;
}

export function devServerOf(project: ProjectFolder, stage: Stage): DevServerStart | undefined {
  try {
    const manifest = readManifest(project);
    const start = chooseStart(project, manifest);
    if (!start.script || !start.server?.port) return undefined;
    // The image has the package manager that its steps use. npm can run the scripts of any other's packages.
    const manager = choosePackageManager(project, manifest);
    const isUsed = stage.steps.filter(isRun).some(({ script }) => script.includes(manager.name));
    const name = isUsed ? manager.name : 'npm';
    const commandLine = runScript({ ...manager, name, program: name }, start.script, listenFlags(start));
    return { commandLine, server: start.server };
  } catch (error) {
    if (error instanceof UserError) return undefined;
    throw error;
  }
}

/** Whether a statement makes the bundle that a dev server makes by itself. */
export function bundles(statement: string, project: ProjectFolder): boolean {
  const isBuild = (text: string): boolean => /^(build|generate|export)\b/.test(text);
  if (/\b(npm|pnpm|yarn|bun) (-\S+ )*(run(-script)? )?(build|generate|export)\b/.test(statement)) return true;
  return programsBehind(statement, scriptsOf(project)).some(
    ({ name, args }) => name !== 'prisma' && isBuild(args[0] ?? ''),
  );
}
