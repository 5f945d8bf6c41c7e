import type { Context } from '../context.js';
import type { ComponentQuery } from '../load.js';

export function push(context: Context, options: ComponentQuery): Promise<void> {
  throw new Error('not implemented');
}
