import { homedir } from 'node:os';
import { join } from 'node:path';
import { STATE_FOLDER } from './state-paths.js';

export function homeFolder(): string {
  return process.env.CUSTOM_HOMEDIR || homedir();
}

/** A path under `~/.odo`, where preferences, caches and the state of the local platforms live. */
export function odoHomePath(...parts: string[]): string {
  return join(homeFolder(), STATE_FOLDER, ...parts);
}
