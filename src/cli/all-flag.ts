import { UserError } from '../base/errors.js';
import type { Flag } from './command.js';

export const allFlag = {
  type: 'boolean',
  description: 'Handle every component below the folder, or those that are named',
} as const satisfies Flag;

/** Only --all takes several names. */
export function singleName([name, another]: string[]): string | undefined {
  if (another === undefined) return name;
  throw new UserError(`Unexpected argument "${another}".`, { hint: 'To name several components, add --all.' });
}
