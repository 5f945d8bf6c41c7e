import type { ConnectedComponent } from '../connect.js';
import type { Context } from '../context.js';
import { devDeployment } from './pushed.js';

/** A changed link replaces the pod, which needs its sources again: so a whole push, if there was one before. */
export async function pushIfPushed(context: Context, { component, platform }: ConnectedComponent): Promise<boolean> {
  if (!(await devDeployment(platform, component))) return false;
  const { push } = await import('../push/push.js');
  const { folder, app, project, settings } = component;
  const options = { context: folder, app, project, debug: settings.RunMode === 'debug' };
  await push({ ...context, platform: platform.name }, options);
  return true;
}
