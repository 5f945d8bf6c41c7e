import type { Devfile } from '../../devfile/model.js';
import { asWritten } from '../../devfile/written.js';
import type { Context } from '../../base/context.js';
import { type DevfileQuery, loadQueried } from '../../load/devfile-query.js';

export async function flattenDevfile(context: Context, query: DevfileQuery): Promise<Devfile> {
  return asWritten((await loadQueried(context, query)).devfile);
}
