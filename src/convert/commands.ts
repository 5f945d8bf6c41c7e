/** The commands of a converted devfile, with the reload rules that `create` knows. */
import { posix } from 'node:path';
import { programsIn } from '../catalog/fit/programs.js';
import type { ProjectFolder } from '../catalog/fit/project.js';
import { ALL_BUT_DOCS, word } from '../catalog/fit/recipe.js';
import { type ReloadingServer, reloadingServer } from '../catalog/fit/reloading.js';
import { WHEN_CHANGED } from '../devfile/file-patterns.js';
import type { DevfileCommand, EnvVar } from '../devfile/model.js';
import { isOneProgram } from './shell-script.js';

/** The name of the container that the commands run in. */
export const RUNTIME = 'runtime';

/** The arguments of a container that only waits. */
export const IDLE = ['tail', '-f', '/dev/null'];

export interface Line {
  commandLine: string;
  workingDir?: string;
  env?: EnvVar[];
}

export interface BuildLine extends Line {
  /** Without a list, any file but the docs. */
  whenChanged?: string[];
}

export interface Commands {
  commands: DevfileCommand[];
  reasons: string[];
}

/** The shells whose script can be a devfile command as it is. */
export const PLAIN_SHELL = /^(\/usr)?(\/bin\/)?(a|da)?sh$/;
/** They only pass signals on and reap children, which the supervisor does. */
const INIT = /^(\S*\/)?(tini(-static)?|dumb-init|catatonit)$/;
/** These read a file at each request, and only their settings when they start. */
const FILE_SERVER = /(^|[ /])(nginx|httpd(-foreground)?|apache2(-foreground|ctl)?|php-fpm|caddy|php -S)( |$)/;
const SERVER_SETTINGS = ['*.conf', '*.template', '*.ini', 'Caddyfile'];

function withoutInit(words: readonly string[]): readonly string[] {
  const start = words.findIndex((each, index) => index > 0 && !each.startsWith('-'));
  const isPlain = start > 0 && words.slice(1, start).every((option) => /^-(-|[sgvw]+|-single-child)$/.test(option));
  return INIT.test(words[0] ?? '') && isPlain ? words.slice(start) : words;
}

/** A container's command and arguments as a line of shell. That of `sh -c` is the script itself. */
export function shellLine(all: readonly string[]): string {
  const words = withoutInit(all);
  const [shell = '', option, script, ...rest] = words;
  const readsArguments = rest.length > 0 && /\$\{?[\d@*#]/.test(script ?? '');
  if (PLAIN_SHELL.test(shell) && option === '-c' && script !== undefined && !readsArguments) return script.trim();
  return words.map(word).join(' ');
}

/** A view of one folder of the project. */
export function subfolderOf(project: ProjectFolder, folder: string): ProjectFolder {
  if (folder === '.') return project;
  const prefix = `${folder}/`;
  return {
    sources: () => project.sources().flatMap((path) => (path.startsWith(prefix) ? path.slice(prefix.length) : [])),
    text: (path) => project.text(posix.join(folder, path)),
  };
}

/**
 * The server that a line starts and that applies edits itself, also behind an entrypoint script.
 * @param env the container's variables
 */
export function serverBehind(line: string, project: ProjectFolder, env: EnvVar[] = []): ReloadingServer | undefined {
  const debug = env.find(({ name }) => name === 'FLASK_DEBUG');
  const lead = debug ? `FLASK_DEBUG=${word(debug.value)} ` : '';
  const passedOn = line.replace(/^(exec )?((ba)?sh )?\S*(entrypoint\S*|\.sh) /, '');
  const known = [line, passedOn].map((each) => reloadingServer(lead + each, project)).find(Boolean);
  const name = programsIn(passedOn)
    .map((program) => FILE_SERVER.exec([program.name, ...program.args.slice(0, 1)].join(' '))?.[2])
    .find(Boolean);
  return (
    known ?? (name ? { name: /^(apache|httpd)/.test(name) ? 'Apache' : name, restartOn: SERVER_SETTINGS } : undefined)
  );
}

function buildCommands(lines: BuildLine[], keepsServer: boolean): DevfileCommand[] {
  const group = { kind: 'build', isDefault: true } as const;
  const steps = lines.map(({ whenChanged, ...line }, index) => ({
    id: lines.length === 1 ? 'build' : `build-${index + 1}`,
    attributes: { [WHEN_CHANGED]: whenChanged ?? ALL_BUT_DOCS },
    exec: {
      component: RUNTIME,
      group: lines.length === 1 ? group : undefined,
      hotReloadCapable: (keepsServer && !whenChanged) || undefined,
      ...line,
    },
  }));
  if (steps.length < 2) return steps;
  return [...steps, { id: 'build', composite: { commands: steps.map(({ id }) => id), group } }];
}

/** @param server the one that `run` starts, if it applies edits itself */
export function assembleCommands(run: Line, build: BuildLine[], server: ReloadingServer | undefined): Commands {
  const { commandLine, ...rest } = run;
  const command: DevfileCommand = {
    id: 'run',
    attributes: { [WHEN_CHANGED]: server?.restartOn ?? ALL_BUT_DOCS },
    exec: {
      component: RUNTIME,
      group: { kind: 'run', isDefault: true },
      hotReloadCapable: server && true,
      ...rest,
      commandLine: isOneProgram(commandLine) ? `exec ${commandLine}` : commandLine,
    },
  };
  const shown = (line: string): string =>
    `\`${line
      .trim()
      .replace(/(?<![\\&|;\s])\s*\n/g, '; ')
      .replace(/\s+/g, ' ')
      .replace(/(?<=^.{70}).{4,}/, '…')}\``;
  const steps = build.filter(({ whenChanged }) => !whenChanged).map((line) => shown(line.commandLine));
  const afterEdit = server ? `: ${server.name} applies your edits itself.` : ', and restarts it after each edit.';
  return {
    commands: [...buildCommands(build, !!server), command],
    reasons: [
      ...(steps.length > 0 ? [`After each edit, runs ${steps.join(', then ')} in the container.`] : []),
      `Runs ${shown(commandLine)}${afterEdit}`,
    ],
  };
}

/** @param start `words` are a container's command and arguments, and `build` lines of shell */
export function commandsFor(
  { words, workingDir, build = [] }: { words: string[]; workingDir?: string; build?: string[] },
  project: ProjectFolder,
): Commands {
  const commandLine = shellLine(words);
  const steps = build.map((line) => ({ workingDir, commandLine: line }));
  return assembleCommands({ workingDir, commandLine }, steps, serverBehind(commandLine, project));
}
