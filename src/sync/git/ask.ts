import { dirname } from 'node:path';
import { REPOSITORY_VARIABLES, runProgramSync } from '../../base/program.js';

/** Git answers in milliseconds, unless its configuration includes something like a named pipe. */
const TIME_LIMIT_MS = 60_000;

/**
 * Runs a git command that only reads. A downloaded folder can bring its own `.git/config`, so both ways in which
 * such a command starts other programs are turned off: the file system monitor, and fetching a missing object.
 */
export function askGit(top: string, args: string[]): ReturnType<typeof runProgramSync> {
  return runProgramSync(['git', '--no-pager', '-C', top, '-c', 'core.fsmonitor=', ...args], {
    // Windows, and a PATH with a relative entry, would look for git in the project.
    cwd: dirname(process.execPath),
    env: {
      ...Object.fromEntries(REPOSITORY_VARIABLES.map((name) => [name, undefined])),
      GIT_ALLOW_PROTOCOL: 'none',
      GIT_NO_LAZY_FETCH: '1',
      GIT_CEILING_DIRECTORIES: dirname(top),
      GIT_LITERAL_PATHSPECS: undefined,
      LC_ALL: 'C',
    },
    timeoutMs: TIME_LIMIT_MS,
  });
}
