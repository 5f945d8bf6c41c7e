import type { Platform } from '../platform.js';

export function openLocal(namespace: string): Platform {
  throw new Error('not implemented');
}
