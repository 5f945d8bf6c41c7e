import type { Context } from '../../base/context.js';
import type { ComponentQuery } from '../../load/component.js';
import { type ComponentDescription, readDescription } from '../../inspect/description.js';

/** odo 3's `describe component`. */
export function describeComponent(context: Context, query: ComponentQuery): Promise<ComponentDescription> {
  return readDescription(context, query);
}
