/** odo 3's `list services`: what a binding can lead to. */
import type { Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { openScope } from '../../services/scope.js';
import { type BindableService, bindableEverywhere, bindableIn } from '../../services/bindable.js';

export async function listBindable(
  context: Context,
  query: ComponentQuery & { allNamespaces?: boolean },
): Promise<BindableService[]> {
  const { platform } = await openScope(context, query);
  return (query.allNamespaces ? bindableEverywhere : bindableIn)(context, platform);
}
