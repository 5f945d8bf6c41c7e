import type { PodState } from '../../platform/platform.js';
import type { ConnectedComponent } from '../connect.js';
import type { Context } from '../context.js';

export interface ApplyOptions {
  /** Ids of the commands that the user chose by flag: their containers idle in the supervisor too. */
  chosenCommands?: string[];
}

/** Makes the platform hold what the devfile says, and resolves when its pods run, the main one first. */
export function applyComponent(
  context: Context,
  target: ConnectedComponent,
  options?: ApplyOptions,
): Promise<{ changed: boolean; pods: PodState[] }> {
  throw new Error('not implemented');
}
