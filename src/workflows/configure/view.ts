import type { Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import type { ConfigView } from '../../edit/editor.js';
import { openEditor } from '../../edit/open.js';

export async function viewConfig(context: Context, query: ComponentQuery): Promise<ConfigView> {
  return (await openEditor(context, query)).view();
}
