import { silenced, type Context } from '../base/context.js';
import { selectCommand } from '../devfile/query.js';
import { loadComponent, openComponent } from '../load/component.js';
import { readLastPush } from './last-push.js';
import type { PushOptions } from './push.js';

/** Pushes after a command has edited the component, with the mode, variables and commands of the last push. */
export async function pushAgain(
  context: Context,
  { folder, project, app }: { folder: string; project?: string; app?: string },
  options: Pick<PushOptions, 'forceBuild' | 'showLog'> = {},
): Promise<void> {
  const query = { context: folder, project, app };
  // Which variables apply depends on the platform, so the component is loaded once without them.
  const bare = await openComponent(silenced(context), query);
  const last = readLastPush(bare);
  const component = await loadComponent(context, { ...query, var: last.var, isRepeated: true });
  const debug =
    component.settings.RunMode === 'debug' && !!selectCommand(component.devfile, 'debug', last.debugCommand);
  const { pushComponent } = await import('./push.js');
  await pushComponent(context, { component, platform: bare.platform }, { ...last, ...options, debug });
}
