import type { KubeObject } from '../../kube/object.js';
import { renderForDryRun } from '../../apply/dry-run.js';
import type { Context } from '../../base/context.js';
import { chosenCommands } from '../../loop/command-plan.js';
import type { PushOptions } from '../../loop/push.js';

export function dryRun(context: Context, options: PushOptions): Promise<KubeObject[]> {
  return renderForDryRun(context, options, chosenCommands(options));
}
