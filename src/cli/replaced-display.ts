import type { Replaced } from '../inspect/replaced.js';

export function replacedLine(replaced: Replaced | undefined): string | undefined {
  if (!replaced) return undefined;
  const { workload, formerReplicas, replicas } = replaced;
  const state =
    replicas > 0 ? `something has scaled it up again, to ${replicas}` : `scaled from ${formerReplicas} to 0`;
  return `Replaces: ${workload} (${state})`;
}
