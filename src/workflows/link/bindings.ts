/** Links as odo 3 shows them: `list binding` and `describe binding`. */
import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { openPlatform } from '../../load/connect.js';
import type { Context } from '../../base/context.js';
import { type ComponentQuery, findComponent, loadComponent } from '../../load/component.js';
import { listWherever } from '../../objects/push-state.js';
import { type BindingList, type BindingView, bindingViews, listBindings } from '../../services/links/views.js';

/** The devfile's bindings are listed even if the platform cannot be reached. */
export async function bindingsHere(context: Context, query: ComponentQuery): Promise<BindingList> {
  const component = await findComponent(context, query);
  if (component) return listWherever(context, component, (_, platform) => listBindings(platform, component));
  return listBindings(await openPlatform(context, { project: query.project }));
}

export async function describeOwnBindings(context: Context, query: ComponentQuery): Promise<BindingView[]> {
  const component = await loadComponent(context, query);
  return listWherever(context, component, async (_, platform) => (await bindingViews(platform, component)).saved);
}

export async function describeBinding(context: Context, query: ComponentQuery, name: string): Promise<BindingView> {
  const { all: bindings } = await bindingsHere(context, query);
  const found = bindings.find((binding) => binding.name === name);
  if (found) return found;
  const names = bindings.map((binding) => binding.name);
  throw new UserError(`There is no binding "${name}".`, {
    hint: didYouMean(name, names) ?? '`odo list binding` shows what there is.',
  });
}
