import { runCommand } from '../../loop/run-command.js';
import { type ComponentQuery, openComponent } from '../../load/component.js';
import type { Context } from '../../base/context.js';
import type { ProgramStreams } from '../../remote/user-program.js';

export { runTests } from '../../loop/run-command.js';

export async function run(
  context: Context,
  query: ComponentQuery,
  commandId: string,
  streams?: ProgramStreams,
): Promise<void> {
  await runCommand(context, await openComponent(context, query), commandId, streams);
}
