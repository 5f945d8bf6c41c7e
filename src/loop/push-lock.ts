import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Context } from '../base/context.js';
import { refuseStateLinkOut } from '../base/links.js';
import { withLock } from '../base/lock.js';
import { pushLockPath } from '../base/state-paths.js';
import type { ConnectedComponent } from '../load/connect.js';
import { FolderGuard } from './folder-guard.js';

/** Holds the lock under which one process at a time syncs this folder to this platform. */
export function whileLocked<T>(context: Context, target: ConnectedComponent, work: () => Promise<T>): Promise<T> {
  const path = pushLockPath(target.component.folder, target.platform.name);
  refuseStateLinkOut(path);
  // Otherwise the next line would make a moved folder again, empty.
  new FolderGuard(target.component.folder).check();
  mkdirSync(dirname(path), { recursive: true });
  const onWait = (pid: number): void => context.emit({ type: 'info', text: `Waiting for the push of process ${pid}` });
  return withLock(path, { signal: context.signal, onWait }, work);
}
