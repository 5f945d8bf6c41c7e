import { UserError } from '../../base/errors.js';
import { parseQuantity } from '../../base/quantity.js';
import type { Container } from '../../devfile/model.js';

export interface ResourceFlags {
  memory?: string;
  minMemory?: string;
  maxMemory?: string;
  cpu?: string;
  minCpu?: string;
  maxCpu?: string;
}

export type ResourceBounds = Pick<Container, 'memoryRequest' | 'memoryLimit' | 'cpuRequest' | 'cpuLimit'>;

function checkPair(resource: string, least?: string, most?: string): void {
  const wrong = [least, most].find((text) => text !== undefined && !((parseQuantity(text) ?? -1) >= 0));
  if (wrong !== undefined) {
    throw new UserError(`"${wrong}" is not an amount of ${resource}.`, {
      hint: `Write a quantity, such as ${resource === 'cpu' ? '2 or 500m' : '512Mi'}.`,
    });
  }
  if (!least || !most || parseQuantity(least)! <= parseQuantity(most)!) return;
  throw new UserError(`--min-${resource} is more than --max-${resource}.`, {
    hint: 'Lower the minimum, or raise the maximum.',
  });
}

/** `--memory` and `--cpu` set both bounds. */
export function resourceBounds({ memory, cpu, ...flags }: ResourceFlags): ResourceBounds {
  const { minMemory = memory, maxMemory = memory, minCpu = cpu, maxCpu = cpu } = flags;
  checkPair('memory', minMemory, maxMemory);
  checkPair('cpu', minCpu, maxCpu);
  return { memoryRequest: minMemory, memoryLimit: maxMemory, cpuRequest: minCpu, cpuLimit: maxCpu };
}
