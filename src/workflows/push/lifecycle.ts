import type { ConnectedComponent } from '../connect.js';
import type { Context } from '../context.js';

/** Runs the commands of an event of the component's end. A failure is a warning. */
export function runStopEvent(
  context: Context,
  target: ConnectedComponent,
  event: 'preStop' | 'postStop',
): Promise<void> {
  return Promise.resolve(); // not implemented
}
