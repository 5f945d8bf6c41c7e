import { UserError } from '../../base/errors.js';
import { HostedPlatform } from '../hosted/hosted-platform.js';
import type { Platform } from '../platform.js';
import { LocalRuntime } from './runtime.js';
import type { OnLockWait } from '../../base/lock.js';
import { SYSTEM } from '../../base/system.js';

/** @param admit throws unless the user lets this component's processes run here */
export function openLocal(namespace: string, onLockWait?: OnLockWait, admit?: () => Promise<void>): Platform {
  if (SYSTEM.isWindows) {
    throw new UserError('The local platform needs a POSIX shell and processes, which Windows does not have.', {
      hint: 'Run odo in WSL, or use --platform podman, docker or cluster.',
    });
  }
  return new HostedPlatform('local', namespace, (store) => new LocalRuntime(store), onLockWait, admit);
}
