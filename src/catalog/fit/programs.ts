/** Reads shell command lines just far enough to tell which programs they start. Nothing here runs them. */
import { posix } from 'node:path';
import type { Scripts } from './node/manifest.js';

export interface ScriptProgram {
  /** The `NAME=value` words before it. */
  env: string[];
  name: string;
  args: string[];
}

const TOKEN = /(?:"[^"]*"|'[^']*'|\d?>&\d|[^\s"';&|])+|[;&|\n]+/g;
const ASSIGNMENT = /^\w+=/;
const LAUNCHERS = ['exec', 'env', 'cross-env', 'npx', 'then', 'else'];
const PACKAGE_MANAGER = /^(npm|pnpm|yarn|bun|cli-dist)(@.*)?$/;
const SELECTS_PACKAGE = /^(-[wrFC]|-ws|workspaces?|--(workspaces?|filter|recursive|prefix|dir|cwd)(=.*)?)$/;
const WORKSPACE_RUNNERS = ['turbo', 'lerna'];
/** Their arguments are script names. */
const SCRIPT_RUNNERS = ['run-p', 'run-s', 'npm-run-all'];
/** Their arguments are command lines. */
const LINE_RUNNERS = ['concurrently', 'sh', 'bash'];

function toProgram(words: string[]): ScriptProgram[] {
  const own = words[0] === 'dotenv' && words.includes('--') ? words.slice(words.indexOf('--') + 1) : words;
  const start = own.findIndex((each) => !ASSIGNMENT.test(each) && !LAUNCHERS.includes(each) && !each.startsWith('-'));
  if (start < 0) return [];
  const env = own.slice(0, start).filter((each) => ASSIGNMENT.test(each));
  return [{ env, name: posix.basename(own[start]!), args: own.slice(start + 1) }];
}

/** The programs that stand in the line itself, in order. */
export function programsIn(line: string): ScriptProgram[] {
  const commands: string[][] = [[]];
  const code = line.replace(/^\s*#.*/gm, '').replaceAll('\\\n', ' ');
  for (const [token] of code.matchAll(TOKEN)) {
    if (/^[;&|\n]/.test(token)) commands.push([]);
    else commands.at(-1)!.push(token.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));
  }
  return commands.flatMap(toProgram);
}

export const textOf = ({ name, args }: ScriptProgram): string => [name, ...args].join(' ');

/** Whether it runs a script of other packages, as `npm run dev -w web` and `turbo run dev` do. */
export function callsOtherPackages({ name, args }: ScriptProgram): boolean {
  const own = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  return (
    WORKSPACE_RUNNERS.includes(name) || (PACKAGE_MANAGER.test(name) && own.some((arg) => SELECTS_PACKAGE.test(arg)))
  );
}

/** The script of `package.json` that a command such as `npm run dev` or `yarn dev` starts. */
export function scriptCalledBy(program: ScriptProgram, scripts: Scripts): string | undefined {
  const { name, args } = program;
  if (!PACKAGE_MANAGER.test(name) || callsOtherPackages(program)) return undefined;
  const script = args.find((arg) => !arg.startsWith('-') && !['run', 'run-script'].includes(arg));
  return script && scripts.has(script) ? script : undefined;
}

/** The programs that a line starts in the end, through the scripts of `package.json`. */
export function programsBehind(line: string, scripts: Scripts, seen = new Set<string>()): ScriptProgram[] {
  const follow = (script: string): ScriptProgram[] => {
    if (seen.has(script)) return [];
    return programsBehind(scripts.get(script) ?? '', scripts, seen.add(script));
  };
  return programsIn(line).flatMap((program) => {
    const script = scriptCalledBy(program, scripts);
    if (script) return follow(script);
    const operands = program.args.filter((arg) => !arg.startsWith('-'));
    if (SCRIPT_RUNNERS.includes(program.name)) return operands.flatMap(follow);
    if (!LINE_RUNNERS.includes(program.name) || program.args.includes('./mvnw')) return [program];
    return operands.flatMap((arg) => programsBehind(arg.replace(/^(npm|pnpm|yarn):/, '$1 run '), scripts, seen));
  });
}

/** The one program of a line that uses no feature of the shell, so that its words can be rearranged. */
export function plainProgram(line: string): ScriptProgram | undefined {
  if (!/^[\w@%+=:,./ -]+$/.test(line)) return undefined;
  const [program] = programsIn(line);
  const hasOtherWords =
    program &&
    line
      .trim()
      .replace(/^cross-env +/, '')
      .split(/ +/)[program.env.length] !== program.name;
  return hasOtherWords ? undefined : program;
}
