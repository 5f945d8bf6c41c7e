import { findPort, PORT_IN_ENVIRONMENT, portAfter, portIn, type PortPlace } from '../ports.js';
import { plainProgram, textOf } from '../programs.js';
import { has, type ProjectFolder } from '../project.js';
import { ALL_BUT_DOCS, type Recipe, type StatedPort, type Warning } from '../recipe.js';
import { debugCommand, isPlainNode, listenFlags, nodeLine, type NodeProject, nodeRunCommand } from './commands.js';
import { knownDevServer } from './dev-servers.js';
import { chooseProduction, nodeDockerfile, settingsFile } from './dockerfile.js';
import { choosePackageManager, runScript } from './managers.js';
import { readManifest } from './manifest.js';
import { chooseStart, usualEntry } from './start.js';

const PORT_IN_SCRIPT = /(?:\bPORT=| --port[ =]| -p )(\d+)/;
const PORT_IN_SETTINGS = /\b(?:server|devServer)\s*:\s*\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*?\bport\s*:\s*(\d+)/;
const PORT_IN_SOURCE = portAfter([
  /\.listen\(\s*["']?(?=\d+["']?\s*[,)])/,
  /\b(?:listen|serve|[sS]erver)\(\s*\{[^{}]*?\bport:\s*/,
  /\.set\(\s*["']port["'],\s*/,
  /\bPORT(?:, ?10)?\)?\s*(?:\|\||\?\?|=)\s*["']?/,
  /\bport(?:: number)?\s*=\s*/,
]);
const SERVER_FILES = ['server.js', 'src/server.js', 'src/server.ts', 'src/main.ts', 'src/index.ts'];
const LOOPBACK_LISTEN = /\.listen\([^)\n]*["'](localhost|127\.0\.0\.1)["']/;

/** What each dependency's tools write into the project. */
const OUTPUT: Record<string, string[]> = {
  next: ['.next'],
  nuxt: ['.nuxt', '.output'],
  astro: ['.astro'],
  '@sveltejs/kit': ['.svelte-kit'],
  '@angular/core': ['.angular'],
  'react-scripts': ['/build'],
  parcel: ['.parcel-cache'],
  '@11ty/eleventy': ['/_site'],
};

function statedPort({ project, manifest, start }: NodeProject): StatedPort | undefined {
  const lines = start.programs.map((program) => [...program.env, textOf(program)].join(' ')).join('\n');
  const settings = ['vite', 'astro', 'nuxt', 'vue', 'webpack'].map((tool) => settingsFile(project, tool));
  const entries = [start.entry, usualEntry(project, manifest), ...SERVER_FILES];
  const places: PortPlace[] = start.server?.port
    ? [
        ...settings.map((file) => [file, PORT_IN_SETTINGS] as const),
        ['angular.json', /"port"\s*:\s*(\d+)/],
        ...(start.server.listenFlags ? [] : PORT_IN_ENVIRONMENT.slice(0, 1)),
      ]
    : [...entries.flatMap((file) => (file ? [[file, PORT_IN_SOURCE] as const] : [])), ...PORT_IN_ENVIRONMENT];
  return portIn('package.json', lines, PORT_IN_SCRIPT) ?? findPort(project, places);
}

function startReasons({ start }: NodeProject, needsBuild: boolean): string[] {
  const { script, server, plain, entry } = start;
  if (!script) return plain ? [`Runs ${entry} with node, since no script starts the application.`] : [];
  const name = JSON.stringify(script);
  if (server) {
    const hosts =
      server.allowedHosts && `${server.name} answers to a URL's host name only if ${server.allowedHosts} lists it.`;
    return [`Runs the script ${name}: ${server.name} applies your edits itself.`, ...(hosts ? [hosts] : [])];
  }
  const what = isPlainNode(plain) ? `the node command of the script ${name}` : `the script ${name}`;
  return [`Runs ${what}, and ${needsBuild ? 'builds and restarts' : 'restarts'} it after each edit.`];
}

function warningsOf({ project, manifest, start }: NodeProject, port: StatedPort | undefined): Warning[] {
  const { server, entry } = start;
  const warnings: Warning[] = [];
  const isKnown = start.programs.some(knownDevServer);
  if (server && (isKnown ? server.listenFlags && !listenFlags(start) && !port : !port)) {
    warnings.push({
      message: `Could not tell ${server.name} where to listen.`,
      hint: 'Make sure that the script listens on 0.0.0.0, at the port in $PORT.',
    });
  }
  if (entry && LOOPBACK_LISTEN.test(project.text(entry) ?? '')) {
    warnings.push({
      message: `${entry} listens on the loopback address, which a Service or URL cannot reach.`,
      hint: 'Listen on 0.0.0.0.',
    });
  }
  if (!manifest.hasWorkspaces && [...manifest.dependencies.values()].some((range) => range.startsWith('workspace:'))) {
    warnings.push({
      message: 'This package depends on others of its workspace, which are outside the folder that is synced.',
      hint: "Run `odo create` in the workspace's top folder.",
    });
  }
  return warnings;
}

function testCommand({ manifest: { scripts }, manager }: NodeProject): string {
  const plain = plainProgram(scripts.get('test') ?? 'node --test');
  const isDirect = isPlainNode(plain) && !scripts.has('pretest') && !scripts.has('posttest');
  return isDirect ? nodeLine(manager, plain) : runScript(manager, 'test');
}

function ignoreRules({ manifest, manager }: NodeProject): string[] {
  const output = Object.entries(OUTPUT).flatMap(([name, rules]) => (manifest.dependencies.has(name) ? rules : []));
  const yarnState = manager.resolvesModules ? ['.pnp.*', '.yarn/install-state.gz', '.yarn/unplugged'] : [];
  const writesDist = manifest.scripts.has('build');
  return ['node_modules', ...(writesDist ? ['/dist'] : []), ...output, ...yarnState];
}

export function nodeRecipe(project: ProjectFolder): Recipe | undefined {
  const manifest = readManifest(project);
  const manager = choosePackageManager(project, manifest);
  const start = chooseStart(project, manifest);
  if (!has(project, 'package.json') && !start.plain) return undefined;
  const node = { project, manifest, manager, start };

  const hasPackages = manifest.dependencies.size > 0 || manifest.hasWorkspaces;
  // A project that has no dependencies yet needs neither a package manager nor a package.json.
  const onceNeeded = (install: string): string =>
    hasPackages ? install : `if grep -qs 'ependencies"' package.json; then ${install}; fi`;
  const needsBuild = start.script === 'start' && !start.server && !start.entry && manifest.scripts.has('build');
  const production = chooseProduction(node);
  const port = statedPort(node);
  return {
    reasons: [
      ...(manager.reason ? [`Installs with ${manager.name}, since ${manager.reason}.`] : []),
      ...startReasons(node, needsBuild),
    ],
    warnings: [...warningsOf(node, port), ...('warning' in production ? [production.warning!] : [])],
    assumedStart:
      (start.script ?? start.plain)
        ? undefined
        : { why: 'package.json has no `dev` or `start` script', commandLine: runScript(manager, 'start') },
    install: {
      commandLine: onceNeeded(manager.install),
      whenChanged: ['package.json', manager.lockFile, ...manager.settingsFiles],
    },
    compile: needsBuild ? { commandLine: runScript(manager, 'build'), whenChanged: ALL_BUT_DOCS } : undefined,
    run: nodeRunCommand(node),
    debug: debugCommand(node),
    test: testCommand(node),
    statedPort: port,
    usualPort: start.server?.port,
    env: hasPackages ? manager.cacheEnv : {},
    memoryLimit: start.server?.memoryLimit,
    syncBack: ['/package.json', `/${manager.lockFile}`],
    ignore: ignoreRules(node),
    dockerfile: nodeDockerfile(
      node,
      production,
      onceNeeded(has(project, manager.lockFile) ? manager.frozenInstall : manager.install),
    ),
  };
}
