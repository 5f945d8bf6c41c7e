import { firstPresent, has, type ProjectFolder } from '../project.js';
import { CACHE, joinWords, word } from '../recipe.js';
import type { PackageJson } from './manifest.js';

export interface PackageManager {
  name: 'npm' | 'pnpm' | 'yarn' | 'bun';
  /** What in the project asks for it. */
  reason?: string;
  /** The image has only npm. npx runs the others from its cache, so nothing is installed globally. */
  program: string;
  lockFile: string;
  settingsFiles: string[];
  /** May update the lock file, also where `CI` is set. */
  install: string;
  frozenInstall: string;
  cacheEnv: Record<string, string>;
  /** Yarn 2 and later may write no node_modules, so every program has to start through it. */
  resolvesModules?: boolean;
}

const LOCK_FILES = {
  pnpm: ['pnpm-lock.yaml'],
  yarn: ['yarn.lock'],
  bun: ['bun.lock', 'bun.lockb'],
  npm: ['npm-shrinkwrap.json', 'package-lock.json'],
};

const NPM_CACHE = { npm_config_cache: `${CACHE}/npm` };

type Details = Omit<PackageManager, 'name' | 'reason'>;

function npm(project: ProjectFolder): Details {
  const lockFile = firstPresent(project, LOCK_FILES.npm);
  const install = 'npm install --no-audit --no-fund';
  return {
    program: 'npm',
    lockFile: lockFile ?? 'package-lock.json',
    settingsFiles: ['.npmrc'],
    install,
    frozenInstall: lockFile ? 'npm ci --no-audit --no-fund' : install,
    cacheEnv: NPM_CACHE,
  };
}

/** pnpm 9 and 10 write the same lock file, but 10 skips the build scripts that the project has not listed. */
function pnpmForLock(project: ProjectFolder): string {
  const format = Number(/^lockfileVersion: ['"]?(\d+)/m.exec(project.text('pnpm-lock.yaml') ?? '')?.[1]);
  if (format < 9) return format < 6 ? '7' : '8';
  const isFor10 = has(project, 'pnpm-workspace.yaml') || project.text('package.json')?.includes('BuiltDependencies');
  return isFor10 ? '10' : '9';
}

function pnpm(project: ProjectFolder, version = pnpmForLock(project)): Details {
  const program = `npx --yes pnpm@${version}`;
  return {
    program,
    lockFile: 'pnpm-lock.yaml',
    settingsFiles: ['.npmrc', 'pnpm-workspace.yaml'],
    install: `${program} install --no-frozen-lockfile`,
    frozenInstall: `${program} install`,
    cacheEnv: { ...NPM_CACHE, [`${parseInt(version) < 11 ? 'npm' : 'pnpm'}_config_store_dir`]: `${CACHE}/pnpm` },
  };
}

function yarnForLock(project: ProjectFolder): string {
  const format = /^__metadata:\n\s+version: (\d+)/m.exec(project.text('yarn.lock') ?? '')?.[1];
  if (!format) return has(project, '.yarnrc.yml') ? '4' : '1';
  return Number(format) < 7 ? '3' : '4';
}

function yarn(project: ProjectFolder, version = yarnForLock(project)): Details {
  const isClassic = parseInt(version) < 2;
  const program = `npx --yes ${isClassic ? 'yarn' : '@yarnpkg/cli-dist'}@${version}`;
  return {
    program,
    lockFile: 'yarn.lock',
    settingsFiles: isClassic ? ['.npmrc', '.yarnrc'] : ['.yarnrc.yml'],
    install: `${program} install ${isClassic ? '--non-interactive' : '--no-immutable'}`,
    frozenInstall: `${program} install ${isClassic ? '--frozen-lockfile' : '--immutable'}`,
    cacheEnv: { ...NPM_CACHE, [isClassic ? 'YARN_CACHE_FOLDER' : 'YARN_GLOBAL_FOLDER']: `${CACHE}/yarn` },
    resolvesModules: !isClassic,
  };
}

function bun(project: ProjectFolder, version = '1'): Details {
  const program = `npx --yes bun@${version}`;
  return {
    program,
    lockFile: firstPresent(project, LOCK_FILES.bun) ?? 'bun.lock',
    settingsFiles: ['.npmrc', 'bunfig.toml'],
    install: `${program} install`,
    frozenInstall: `${program} install --frozen-lockfile`,
    cacheEnv: { ...NPM_CACHE, BUN_INSTALL_CACHE_DIR: `${CACHE}/bun` },
  };
}

const MANAGERS = { pnpm, yarn, bun, npm };

/** The one that the `packageManager` field names, else the one whose lock file is there, else npm. */
export function choosePackageManager(project: ProjectFolder, { packageManager = '' }: PackageJson): PackageManager {
  const names = Object.keys(MANAGERS) as PackageManager['name'][];
  const [, declared, version] = /^(\w+)@(\d+(?:\.\d+){0,2}(?:-[\w.]+)?)(?:\+|$)/.exec(packageManager) ?? [];
  const named = names.find((name) => name === declared);
  if (named) return { name: named, reason: 'package.json names it', ...MANAGERS[named](project, version) };
  const name = names.find((each) => firstPresent(project, LOCK_FILES[each]));
  if (!name) return { name: 'npm', ...npm(project) };
  const details = MANAGERS[name](project);
  return { name, reason: `there is a ${details.lockFile}`, ...details };
}

/** `flags` go to the script's last command. */
export function runScript({ name, program }: PackageManager, script: string, flags = ''): string {
  const isShort = name === 'npm' && ['start', 'test'].includes(script);
  return joinWords(program, !isShort && 'run', word(script), flags && name === 'npm' && '--', flags);
}
