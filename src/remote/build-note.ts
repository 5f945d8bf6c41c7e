/** Lets other processes see that a push is building, or that its build has failed. `shell/health.sh` reads it. */
import { shellQuote } from '../base/shell.js';
import { printToNote } from './notes.js';

// These are shell built-ins, and travel in a frame that is sent anyway.
export const NOTE_BUILD_RUNNING = printToNote('build', 'echo "running $$ $odo_mark"');
export const CLEAR_BUILD_NOTE = 'true >"$ODO_STATE_DIR/build"';

export function noteBuildFailure(reason: string, exitCode: number | undefined, lastLines: string[]): string {
  const lines = [`failed ${exitCode ?? '-'}`, reason, ...lastLines].map((line) => line.replace(/[\0\n]/g, ' '));
  return printToNote('build', `printf '%s\\n' ${lines.map(shellQuote).join(' ')}`);
}
