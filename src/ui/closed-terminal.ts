import { closeSync } from 'node:fs';
import { SYSTEM } from '../base/system.js';
import { mayBeTerminal } from './terminal-device.js';

/**
 * Call it last. At exit Node restores the mode of each terminal that it started with, and aborts if that terminal has
 * closed meanwhile. It skips a descriptor that is closed.
 */
export function releaseClosedTerminal(): void {
  if (SYSTEM.isWindows) return;
  for (const descriptor of [0, 1, 2]) {
    try {
      if (mayBeTerminal(descriptor) && !process.getBuiltinModule('node:tty').isatty(descriptor)) closeSync(descriptor);
    } catch {
      // It is closed already.
    }
  }
}
