import type { DevfileCommand } from '../../devfile/model.js';
import type { ConnectedComponent } from '../connect.js';
import type { Context } from '../context.js';

/** Builds the images that no command has to ask for, when their definition has changed. */
export function buildAutomaticImages(context: Context, target: ConnectedComponent): Promise<void> {
  throw new Error('not implemented');
}

/** An `apply` command that a push, an event or `odo run` reaches. */
export function runApplyCommand(context: Context, target: ConnectedComponent, command: DevfileCommand): Promise<void> {
  throw new Error('not implemented');
}
