import { tryParseJson, valueAt } from '../../../base/data.js';
import { plainProgram, programsBehind } from '../programs.js';
import { firstPresent, has, type ProjectFolder } from '../project.js';
import { cmdInstruction, pathWord, type Recipe, type Warning } from '../recipe.js';
import { isPlainNode, nodeLine, type NodeProject, startLine } from './commands.js';
import { knownDevServer, presumedDevServer } from './dev-servers.js';
import { runScript } from './managers.js';
import { hasHooks } from './start.js';

/** What the image runs: a command, or a web server for the folder that the build fills. */
export type Production = { commandLine: string; warning?: Warning } | { site: string };

const SERVE = '/opt/app-root/src/.serve';
const SITE_FOLDERS: Record<string, string> = {
  Vite: 'dist',
  Astro: 'dist',
  'Vue CLI': 'dist',
  webpack: 'dist',
  Parcel: 'dist',
  'Create React App': 'build',
  Docusaurus: 'build',
  Gatsby: 'public',
  Eleventy: '_site',
};
/** By the dependency that makes the build write it. */
const BUILT_SERVERS: Record<string, string> = {
  nuxt: 'node .output/server/index.mjs',
  '@sveltejs/adapter-node': 'node build',
  '@astrojs/node': 'node dist/server/entry.mjs',
};

export function settingsFile(project: ProjectFolder, tool: string): string {
  const names = ['js', 'ts', 'mjs', 'mts', 'cjs'].map((ending) => `${tool}.config.${ending}`);
  return firstPresent(project, names) ?? names[0]!;
}

function angularSite(project: ProjectFolder): string | undefined {
  const projects = valueAt(tryParseJson(project.text('angular.json') ?? ''), ['projects']) ?? {};
  const [name] = Object.keys(projects);
  if (!name) return undefined;
  const field = (...path: string[]): unknown => valueAt(projects, [name, 'architect', 'build', ...path]);
  const stated = [field('options', 'outputPath'), field('options', 'outputPath', 'base')];
  const folder = stated.find((each) => typeof each === 'string') ?? `dist/${name}`;
  return /:application$/.test(String(field('builder'))) ? `${folder}/browser` : folder;
}

function siteFolder({ project, manifest, start }: NodeProject): string | undefined {
  const server = start.server?.name ?? '';
  if (server === 'Angular') return angularSite(project);
  if (manifest.dependencies.has('@sveltejs/kit')) {
    return manifest.dependencies.has('@sveltejs/adapter-static') ? 'build' : undefined;
  }
  const stated = /\boutDir:\s*["']([^"']+)/.exec(project.text(settingsFile(project, 'vite')) ?? '')?.[1];
  return (server === 'Vite' && stated) || SITE_FOLDERS[server];
}

export function chooseProduction(node: NodeProject): Production {
  const { manifest, manager, start } = node;
  const { scripts, dependencies } = manifest;
  const isDevServer = (script: string): boolean =>
    programsBehind(scripts.get(script)!, scripts).some((each) => knownDevServer(each) ?? presumedDevServer(each));
  const script = ['start:prod', 'start'].find((name) => scripts.has(name) && !isDevServer(name));
  if (script) {
    const plain = hasHooks(scripts, script) ? undefined : plainProgram(scripts.get(script)!);
    if (isPlainNode(plain) && !manager.resolvesModules) return { commandLine: nodeLine(manager, plain) };
    return { commandLine: runScript(manager.resolvesModules ? manager : { ...manager, ...NPM }, script) };
  }
  const built = Object.entries(BUILT_SERVERS).find(([dependency]) => dependencies.has(dependency));
  if (built && scripts.has('build')) return { commandLine: built[1] };
  const site = scripts.has('build') ? siteFolder(node) : undefined;
  if (site && /^[\w@./ -]+$/.test(site)) return { site };
  if (!start.server) return { commandLine: startLine(node) };
  if (start.entry?.endsWith('js')) return { commandLine: `node ${pathWord(start.entry)}` };
  return {
    commandLine: startLine(node),
    warning: {
      message: 'package.json has no `start` script for production, so the Dockerfile runs the dev server.',
      hint: 'Correct CMD in the Dockerfile before you deploy.',
    },
  };
}

/** npm can run any manager's scripts, and needs no download when the container starts. */
const NPM = { name: 'npm', program: 'npm' } as const;

/** The files that the install reads, or undefined if it may read any. */
function installInputs({ project, manifest, manager }: NodeProject): string[] | undefined {
  const readsSources =
    manifest.hasWorkspaces ||
    manager.resolvesModules ||
    ['preinstall', 'install', 'postinstall', 'prepare'].some((script) => manifest.scripts.has(script)) ||
    [...manifest.dependencies].some(([name, range]) => /^(file|link):/.test(range) || name === '@prisma/client') ||
    project.sources().some((path) => path.startsWith('patches/'));
  if (readsSources || !has(project, manager.lockFile)) return undefined;
  return ['package.json', manager.lockFile, ...manager.settingsFiles.filter((file) => has(project, file))];
}

export function nodeDockerfile(node: NodeProject, production: Production, install: string): Recipe['dockerfile'] {
  const inputs = installInputs(node);
  const copy = (...paths: string[]): string => `COPY --chown=1001:0 ${paths.join(' ')} ./`;
  const commandLine =
    'site' in production
      ? `${SERVE}/node_modules/.bin/serve --single --no-clipboard --listen "$PORT" ${pathWord(production.site)}`
      : production.commandLine;
  return (image: string, port: number): string[] => [
    `FROM ${image}`,
    'WORKDIR /opt/app-root/src',
    ...(inputs ? [copy(...inputs), `RUN ${install}`, copy('.')] : [copy('.'), `RUN ${install}`]),
    ...(node.manifest.scripts.has('build') ? [`RUN ${runScript(node.manager, 'build')}`] : []),
    ...('site' in production
      ? [`RUN npm install --no-audit --no-fund --prefix ${SERVE} serve@14`, 'ENV NO_UPDATE_CHECK=1']
      : []),
    `ENV NODE_ENV=production HOST=0.0.0.0 PORT=${port}`,
    'USER 1001',
    cmdInstruction(commandLine),
  ];
}
