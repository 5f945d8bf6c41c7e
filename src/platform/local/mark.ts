import { basename } from 'node:path';
import { SYSTEM } from '../../base/system.js';

/** Every process of a container inherits this variable, which holds a path inside its pod's folder. */
export const MARK_VARIABLE = 'ODO_LOCAL_CONTAINER';

/** The variable's value. `ps` joins words with spaces and escapes by locale, so where it is read it must be plain. */
export function markValue(path: string): string {
  return SYSTEM.hasProc ? path : path.replace(/[^\w./-]+/g, (text) => `%${Buffer.from(text).toString('hex')}%`);
}

export function markWord(path: string): string {
  return `${MARK_VARIABLE}=${markValue(path)}`;
}

/** macOS hides the variables of its own programs from `ps`, so a shell also gets the mark as a comment in its script. */
export function withVisibleMark(argv: string[], path: string): string[] {
  const [program = '', option, script, ...rest] = argv;
  const isShellScript = /^(ba|da|z)?sh$/.test(basename(program)) && option === '-c' && script !== undefined;
  return isShellScript && !SYSTEM.hasProc ? [program, option, `# ${markWord(path)} \n${script}`, ...rest] : argv;
}
