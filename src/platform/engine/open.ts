import type { Platform } from '../platform.js';

/** Whether the engine is installed and answers. */
export function engineWorks(name: 'podman' | 'docker'): Promise<boolean> {
  throw new Error('not implemented');
}

export function openEngine(name: 'podman' | 'docker', namespace: string): Platform {
  throw new Error('not implemented');
}
