import type { Context } from '../../base/context.js';
import type { Component } from '../../component/component.js';
import { selectCommand } from '../../devfile/query.js';

/** For `--now`. A component that was pushed for debugging stays so. */
export async function pushNow(context: Context, { folder, project, app, settings, devfile }: Component): Promise<void> {
  const { push } = await import('./push.js');
  const debug = settings.RunMode === 'debug' && !!selectCommand(devfile, 'debug');
  await push(context, { context: folder, project, app, debug });
}
