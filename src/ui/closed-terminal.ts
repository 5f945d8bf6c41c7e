import { closeSync, fstatSync } from 'node:fs';
import { SYSTEM } from '../base/system.js';

/**
 * Call it last. At exit Node restores the mode of each terminal that it started with, and aborts if that terminal has
 * closed meanwhile. It skips a descriptor that is closed.
 */
export function releaseClosedTerminal(): void {
  if (SYSTEM.isWindows) return;
  for (const descriptor of [0, 1, 2]) {
    try {
      const mayBeTerminal = fstatSync(descriptor).isCharacterDevice();
      if (mayBeTerminal && !process.getBuiltinModule('node:tty').isatty(descriptor)) closeSync(descriptor);
    } catch {
      // It is closed already.
    }
  }
}
