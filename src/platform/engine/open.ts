import { HostedPlatform } from '../hosted/hosted-platform.js';
import type { Platform } from '../platform.js';
import { EngineCli, type EngineName } from './cli.js';
import { EngineRuntime } from './runtime.js';
import type { OnLockWait } from '../../base/lock.js';

/** Whether the engine is installed and answers. */
export function engineWorks(name: EngineName): Promise<boolean> {
  return new EngineCli(name).works();
}

export function openEngine(name: EngineName, namespace: string, onLockWait?: OnLockWait): Platform {
  return new HostedPlatform(name, namespace, (store) => new EngineRuntime(new EngineCli(name), store), onLockWait);
}
