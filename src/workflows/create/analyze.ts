import { UserError } from '../../base/errors.js';
import { detectProject } from '../../catalog/detect.js';
import { defaultVersion } from '../../catalog/stack.js';
import { listStacks } from '../../load/catalog/stacks.js';
import { stackFor } from '../../load/catalog/suggest-stack.js';
import type { Context } from '../../base/context.js';
import { givenFolder, type ComponentQuery } from '../../load/component.js';

/** odo 3's shape. */
export interface Analysis {
  devfile: string;
  devfileRegistry: string;
  ports?: number[];
  devfileVersion?: string;
  name: string;
}

export async function analyze(context: Context, query: ComponentQuery): Promise<Analysis> {
  const folder = givenFolder(query);
  const detected = detectProject(folder);
  const hint = '`odo registry` shows the stacks to choose from.';
  if (!detected) throw new UserError(`Cannot tell what kind of project ${folder} holds.`, { hint });
  const stack = stackFor(await listStacks(context, { withCluster: true }), detected);
  if (!stack) throw new UserError(`This looks like ${detected.language}, for which no registry has a stack.`, { hint });
  return {
    devfile: stack.name,
    devfileRegistry: stack.registry.name,
    ports: detected.ports.length > 0 ? detected.ports : undefined,
    devfileVersion: defaultVersion(stack).version || undefined,
    name: detected.name,
  };
}
