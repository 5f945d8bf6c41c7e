/** Whether a container runtime's error message means that the image has no `sh`. */
export function saysShellIsMissing(runtimeMessage: string): boolean {
  return /exec: \\?"(\/usr)?(\/bin\/)?sh\\?".*(not found|no such file)/.test(runtimeMessage);
}

export const NO_SHELL = 'has no shell (sh), which odo needs to sync files and run commands.';
export const NO_SHELL_HINT = 'Use a variant of the image that has one, such as its debug or builder tag.';
