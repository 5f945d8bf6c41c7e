/** How runc, crun and Node.js report that there is no such program to start. */
export function saysProgramIsMissing(message: string): boolean {
  return /executable file.* not found|no such file or directory|not found in \$PATH|ENOENT/i.test(message);
}

/** Whether a container failed to start because its image has no `sh`, and not for lack of some other file. */
export function saysShellIsMissing(message: string): boolean {
  return /(exec:|executable file) \\?["`](\/usr)?(\/bin\/)?sh\\?["`]/.test(message) && saysProgramIsMissing(message);
}

export const NO_SHELL = 'has no shell (sh), which odo needs to sync files and run commands.';
export const NO_SHELL_HINT = 'Use a variant of the image that has one, such as its debug or builder tag.';
