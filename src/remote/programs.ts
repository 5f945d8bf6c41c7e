import { shortHash } from '../base/names.js';
import { shellQuote } from '../base/shell.js';
import { quoteExpanding } from './shell-text.js';

/** The scripts that run a devfile's commands through a channel: to their end, or under the supervisor. */

export interface Program {
  id: string;
  commandLine: string;
  workingDir?: string;
  env?: { name: string; value: string }[];
}

export interface ProgramState {
  id: string;
  status: 'running' | 'exited' | 'crashed';
  exitCode: number;
  key: string;
}

const PROGRAMS = '"$ODO_STATE_DIR"/programs';
/** How long a push looks at whether the application died at once, in steps of 50 ms. */
const LOOKS = 15;

/** Replaces the shell that runs it. */
function programScript({ commandLine, workingDir, env = [] }: Program): string {
  const isShellName = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);
  const assignment = ({ name, value }: { name: string; value: string }): string =>
    `${shellQuote(name)}=${quoteExpanding(value)}`;
  const exports = env.filter(({ name }) => isShellName(name)).map((variable) => `export ${assignment(variable)}`);
  const others = env.filter(({ name }) => !isShellName(name)).map(assignment);
  return [
    // An image that names no working directory starts in the root, which is of no use to any command.
    '{ [ "$PWD" != / ] || cd "${PROJECT_SOURCE:-/}" 2>/dev/null || true; }',
    ...exports,
    ...(workingDir ? [`cd -- ${quoteExpanding(workingDir)}`] : []),
    ['exec', ...(others.length > 0 ? ['env', '--', ...others] : []), 'sh -c', shellQuote(commandLine)].join(' '),
  ].join(' && ');
}

function programKey(program: Program): string {
  return shortHash(programScript(program), 12);
}

/** A file name and a word of the supervisor's requests. */
export function programName({ id }: { id: string }): string {
  return /^[a-z0-9][a-z0-9-]*$/.test(id) ? id : shortHash(id);
}

function keepOnly(wanted: { id: string }[]): string {
  return `odo_tell only - '${wanted.map(programName).join(' ')}'`;
}

/** The command as a program of its own, for a stream that is the user's. */
export function programArgv(program: Program): string[] {
  return ['sh', '-c', programScript(program)];
}

export function runToEnd(program: Program): string {
  return `(${programScript(program)})`;
}

/**
 * @param keep leaves it alone if it runs by the same definition
 * @param wanted all that should run in its container: any other is stopped first
 */
export function startSupervised(program: Program, keep: boolean, wanted: { id: string }[]): string {
  const name = programName(program);
  // Emptying the file would make the restart wait for the disk, so `exit` ends the script before what is left of the last.
  const store = `printf '%s;exit\\n' ${shellQuote(programScript(program))} 1<>${PROGRAMS}/${name}.sh`;
  const start = `odo_ask start '${name} ${programKey(program)}${keep ? ' keep' : ''}'`;
  return `${keepOnly(wanted)} && ${store} && ${start}`;
}

/** Starts a program only if it has crashed or was never started, and prints a line if so. */
export function reviveSupervised(program: Program, wanted: { id: string }[]): string {
  const read = `odo_line=; read -r odo_line 2>/dev/null <${PROGRAMS}/${programName(program)}.state`;
  const key = programKey(program);
  const start = `${startSupervised(program, false, wanted)} && echo started`;
  return `${read}; case $odo_line in 'running '*' ${key}' | 'exited '*' ${key}') ${keepOnly(wanted)};; *) ${start};; esac`;
}

export const STOP_ALL = "odo_ask only ''";

export const LIST_PROGRAMS = [
  `for odo_file in ${PROGRAMS}/*.state`,
  'do [ -f "$odo_file" ] && read -r odo_line <"$odo_file" && echo "program ${odo_file##*/} $odo_line"',
  'done',
  'true',
].join('; ');

/** As `LIST_PROGRAMS`, once one has crashed or a short while has passed. */
export const AWAIT_EARLY_DEATH = [
  `odo_tries=0; while [ $((odo_tries += 1)) -le ${LOOKS} ]`,
  `do sleep 0.05 2>/dev/null || { sleep 1; odo_tries=${LOOKS}; }`,
  `case $(${LIST_PROGRAMS}) in *' crashed '*) break;; esac`,
  'done',
  LIST_PROGRAMS,
].join('; ');

export function parsePrograms(lines: string[]): ProgramState[] {
  return lines.flatMap((line) => {
    const [, id, status, code, key] = /^program (\S+)\.state (running|exited|crashed) (\d+) (\S+)$/.exec(line) ?? [];
    return id && key ? [{ id, status: status as ProgramState['status'], exitCode: Number(code), key }] : [];
  });
}
