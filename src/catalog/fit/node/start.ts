import { posix } from 'node:path';
import { plainProgram, type ScriptProgram, programsBehind, programsIn, scriptCalledBy } from '../programs.js';
import type { ProjectFolder } from '../project.js';
import { type DevServer, isCompiler, knownDevServer, presumedDevServer } from './dev-servers.js';
import type { PackageJson, Scripts } from './manifest.js';

/** How a Node.js project starts in development. */
export interface Start {
  /** Absent when no script starts it. */
  script?: string;
  /** Everything that the script starts. */
  programs: ScriptProgram[];
  /** The program that flags added to the script would reach. */
  last?: ScriptProgram;
  /** Set when the script is this one program and nothing else, so that it can run without the package manager. */
  plain?: ScriptProgram;
  server?: DevServer;
  /** The source file that starts the application. */
  entry?: string;
}

const DEV_SCRIPTS = ['dev', 'start:dev', 'develop', 'dev:server', 'devstart'];
/** These count only if they start a server that reloads itself. */
const OTHER_SCRIPTS = ['start', 'serve', 'watch'];
const ENTRY_NAMES = ['server', 'index', 'app', 'main', 'src/server', 'src/index', 'src/app', 'src/main'];
const ENTRY_ENDINGS = ['', '.js', '.mjs', '.cjs', '.ts', '/index.js'];

function sourceFile(project: ProjectFolder, names: string[]): string | undefined {
  const sources = new Set(project.sources().filter((path) => /(\.[cm]?[jt]s|^bin\/[^.]+)$/.test(path)));
  return names
    .flatMap((name) => ENTRY_ENDINGS.map((ending) => posix.normalize(name + ending)))
    .find((path) => sources.has(path));
}

/** The source file among a program's arguments. That of `-r` or `--import` is only preloaded. */
function entryNamedBy(project: ProjectFolder, programs: ScriptProgram[], { main }: PackageJson): string | undefined {
  const operands = programs.flatMap(({ args }) =>
    args.filter((_, index) => !['-r', '--require', '--import', '-w'].includes(args[index - 1] ?? '')),
  );
  const words = operands.flatMap((operand) => operand.split(' ')).map((each) => (each === '.' ? (main ?? each) : each));
  return sourceFile(project, words.toReversed());
}

export function usualEntry(project: ProjectFolder, { main }: PackageJson): string | undefined {
  return sourceFile(project, [...(main ? [main] : []), ...ENTRY_NAMES]);
}

export const hasHooks = (scripts: Scripts, script: string): boolean =>
  scripts.has(`pre${script}`) || scripts.has(`post${script}`);

/** Follows a script that only calls another, since flags would not pass through it. */
function withoutAlias(scripts: Scripts, script: string): string {
  const plain = plainProgram(scripts.get(script)!);
  const isAlias = plain && plain.env.length === 0 && plain.args.length <= 2 && !hasHooks(scripts, script);
  const target = isAlias ? scriptCalledBy(plain, scripts) : undefined;
  return target && plain?.args.at(-1) === target ? target : script;
}

function describeScript(project: ProjectFolder, manifest: PackageJson, name: string): Start {
  const { scripts } = manifest;
  const script = withoutAlias(scripts, name);
  const line = scripts.get(script)!;
  const programs = programsBehind(line, scripts);
  return {
    script,
    programs,
    last: programsIn(line).at(-1),
    plain: hasHooks(scripts, script) ? undefined : plainProgram(line),
    server: programs.map(knownDevServer).findLast(Boolean) ?? programs.map(presumedDevServer).findLast(Boolean),
    entry: entryNamedBy(project, programs, manifest),
  };
}

export function chooseStart(project: ProjectFolder, manifest: PackageJson): Start {
  const among = (names: string[]): Start[] =>
    names.filter((name) => manifest.scripts.has(name)).map((name) => describeScript(project, manifest, name));
  const chosen =
    among(DEV_SCRIPTS).find(({ programs, server }) => server ?? !programs.every(isCompiler)) ??
    among(OTHER_SCRIPTS).find(({ server }) => server) ??
    among(['start'])[0];
  if (chosen) return chosen;
  const entry = usualEntry(project, manifest);
  const plain = entry?.endsWith('.ts') === false ? { env: [], name: 'node', args: [entry] } : undefined;
  return { programs: plain ? [plain] : [], plain, entry };
}
