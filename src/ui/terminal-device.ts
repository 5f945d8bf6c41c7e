import { fstatSync, statSync } from 'node:fs';

/** Rules out files, pipes and `/dev/null` without loading Node's terminal module, which takes milliseconds. */
export function mayBeTerminal(descriptor: number): boolean {
  const stats = fstatSync(descriptor);
  return stats.isCharacterDevice() && stats.rdev !== statSync('/dev/null', { throwIfNoEntry: false })?.rdev;
}
