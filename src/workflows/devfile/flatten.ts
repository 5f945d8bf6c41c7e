import { toYaml } from '../../base/yaml.js';
import type { Devfile } from '../../devfile/model.js';
import { asWritten } from '../../devfile/written.js';
import type { Context } from '../../base/context.js';
import { type DevfileQuery, loadQueried } from '../../load/devfile-query.js';

export async function flattenDevfile(
  context: Context,
  query: DevfileQuery,
): Promise<{ devfile: Devfile; yaml: string }> {
  const devfile = asWritten((await loadQueried(context, query)).devfile);
  return { devfile, yaml: toYaml(devfile) };
}
