import { BUILT_IN_REGISTRY } from '../../catalog/built-in.js';
import { bestStack, type Detected } from '../../catalog/detect.js';
import type { Stack } from '../../catalog/stack.js';
import { isPublic } from './registries.js';

/** The stack for a project. A built-in one that knows how to start it comes before the public registry's. */
export function stackFor(stacks: Stack[], detected: Detected): Stack | undefined {
  const best = bestStack(stacks, detected);
  if (!best || !isPublic(best.registry) || !detected.isStartKnown) return best;
  return stacks.find(({ name, registry }) => registry === BUILT_IN_REGISTRY && name === detected.builtInStack) ?? best;
}
