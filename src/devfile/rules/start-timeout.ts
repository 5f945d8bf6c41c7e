import type { Findings } from '../findings.js';
import type { Devfile } from '../model.js';
import { positionOf } from '../places.js';
import { START_TIMEOUT, startTimeoutOf } from '../start-timeout.js';

export function checkStartTimeouts(devfile: Devfile, findings: Findings): void {
  for (const command of devfile.commands ?? []) {
    if (command.attributes?.[START_TIMEOUT] === undefined) continue;
    const position = positionOf(command, 'attributes', START_TIMEOUT);
    if (!command.exec) {
      findings.warn(
        position,
        `\`${START_TIMEOUT}\` has no effect here.`,
        'Put it on the `exec` command that starts the application.',
      );
    } else if (startTimeoutOf(command) === undefined) {
      findings.error(
        position,
        `\`${START_TIMEOUT}\` must be a whole number of seconds.`,
        'Write one such as 180, or 0 for no wait.',
      );
    }
  }
}
