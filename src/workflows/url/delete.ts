import { UserError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { confirm } from '../../base/confirm.js';
import type { Context } from '../../base/context.js';
import { loadNamedComponent, type NamedQuery } from '../../load/named.js';
import { pushAgain } from '../../loop/push-again.js';
import { editLoaded } from '../../edit/open.js';
import { urlNames } from '../../edit/url-request.js';

/** Takes a URL out of the component's files. */
export async function deleteUrl(
  context: Context,
  query: NamedQuery,
  { name, force, now }: { name: string; force?: boolean; now?: boolean },
): Promise<void> {
  const component = await loadNamedComponent(context, query);
  const names = urlNames(component);
  if (!names.includes(name)) {
    throw new UserError(`The component "${component.name}" has no URL "${name}".`, {
      hint:
        didYouMean(name, names) ?? '`odo url list` shows its URLs. The next push removes those marked Locally Deleted.',
    });
  }
  if (!(await confirm(context, `Delete the URL ${name}?`, force))) throw new UserError('Nothing was deleted.');
  await editLoaded(context, component, (editor) => editor.removeUrl(name));
  if (now) await pushAgain(context, component);
}
