import type { ConnectedComponent } from '../connect.js';

/** What a push would send and delete. */
export function pendingFiles(
  target: ConnectedComponent,
): Promise<{ added: string[]; changed: string[]; deleted: string[] }> {
  throw new Error('not implemented');
}

/** The supervised commands of the running component. */
export function programStatus(target: ConnectedComponent): Promise<{ program: string; status: string }[]> {
  throw new Error('not implemented');
}
