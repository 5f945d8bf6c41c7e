import { expect, test } from 'vitest';
import { saysProgramIsMissing, saysShellIsMissing } from '../../../src/platform/missing-shell.js';

test.each([
  ['exec: "sh": executable file not found in $PATH', true, true],
  ['exec: \\"/bin/sh\\": stat /bin/sh: no such file or directory', true, true],
  ['crun: executable file `sh` not found in $PATH: No such file or directory', true, true],
  ['exec: "./run.sh": stat ./run.sh: no such file or directory', true, false],
  ['exec: "sh": permission denied', false, false],
])('%s', (message, program, shell) => {
  expect([saysProgramIsMissing(message), saysShellIsMissing(message)]).toEqual([program, shell]);
});
