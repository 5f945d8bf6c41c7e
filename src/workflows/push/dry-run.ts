import type { KubeObject } from '../../kube/object.js';
import { toYaml } from '../../base/yaml.js';
import { renderForDryRun } from '../../apply/dry-run.js';
import type { Context } from '../../base/context.js';
import { chosenCommands } from '../../loop/command-plan.js';
import type { PushOptions } from '../../loop/push.js';

export interface DryRun {
  list: { apiVersion: 'v1'; kind: 'List'; items: KubeObject[] };
  yaml: string;
}

export async function dryRun(context: Context, options: PushOptions): Promise<DryRun> {
  const items = await renderForDryRun(context, options, chosenCommands(options));
  const yaml = items.map((item) => toYaml(item)).join('---\n');
  return { list: { apiVersion: 'v1', kind: 'List', items }, yaml: yaml.trimEnd() };
}
