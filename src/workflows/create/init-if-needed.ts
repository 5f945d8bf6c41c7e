import { findDevfile, isS2iFolder } from '../../component/folder.js';
import type { Context } from '../../base/context.js';
import { componentFolder } from '../../load/component.js';

/** For `dev` and `deploy`, which start with `init`'s questions in a project that has no devfile yet. */
export async function initIfNeeded(context: Context, query: { context?: string; devfile?: string }): Promise<void> {
  const folder = componentFolder(query);
  const isComponent = !!(query.devfile ?? findDevfile(folder)) || isS2iFolder(folder);
  if (isComponent || !context.prompter) return;
  const { componentsNearBelow } = await import('../../load/components-below.js');
  // The top of a repository with several components is not itself one to set up.
  if (componentsNearBelow(folder).length > 1) return;
  const { hasSources } = await import('./ask.js');
  if (hasSources(folder)) await (await import('./init.js')).init(context, { context: folder });
}
