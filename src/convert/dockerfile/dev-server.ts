/** The dev server of a front end, which stands in for a build and the server of its output. */
import { UserError } from '../../base/errors.js';
import { listenFlags } from '../../catalog/fit/node/commands.js';
import { choosePackageManager, runScript } from '../../catalog/fit/node/managers.js';
import { readManifest } from '../../catalog/fit/node/manifest.js';
import { chooseStart } from '../../catalog/fit/node/start.js';
import { programsBehind } from '../../catalog/fit/programs.js';
import type { ProjectFolder } from '../../catalog/fit/project.js';
import { type ReloadingServer, scriptsOf } from '../../catalog/fit/reloading.js';
import { type Loop, type Situation, toEnv, variablesOfFinal } from './situation.js';
import { projectAt, type Sources } from './sources.js';
import { isRun, type Stage } from './stage.js';
import { buildSteps, reinstallSteps } from './steps.js';

interface DevServerStart {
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

/** For a front end, whose build would take many seconds after each edit. The dev server takes the port of the endpoint. */
export function devServerLoop(situation: Situation, sources: Sources): Loop | undefined {
  const { dev, isGiven, port, movesServer } = situation;
  const steps = buildSteps(sources);
  const bundling = steps.findLast((step) =>
    bundles(step.commandLine, projectAt(step.workingDir, sources, situation.project)),
  );
  if (isGiven || !(bundling ?? movesServer) || /\bcd /.test(bundling?.commandLine ?? '')) return undefined;
  const workingDir = bundling?.workingDir ?? situation.workdir;
  const project = projectAt(workingDir, sources, situation.project);
  const start = devServerOf(project, dev);
  if (!start) return undefined;
  const env = [
    ...(bundling?.env ?? []).filter(({ name }) => !['NODE_ENV', 'PORT'].includes(name)),
    ...toEnv([['PORT', String(port ?? start.server.port)]]),
    ...toEnv(dev.env.get('NODE_ENV') === 'production' ? [['NODE_ENV', 'development']] : []),
  ];
  // What follows the bundling works on its output.
  const runs = steps.slice(0, bundling && steps.indexOf(bundling) + 1).map(({ run }) => run!);
  const preparing = buildSteps({ ...sources, runs }, (text) => bundles(text, project) || /^(cp|mv) /.test(text));
  return {
    sources,
    steps: [...reinstallSteps(dev), ...preparing],
    run: { workingDir, env, commandLine: start.commandLine },
    server: start.server,
    env: toEnv(variablesOfFinal(situation).filter(([name]) => !/^(NODE_ENV|PATH|PORT|HOSTNAME)$/.test(name))),
    isStandIn: true,
  };
}
