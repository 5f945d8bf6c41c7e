import type { Component } from '../component/component.js';
import type { Context } from './context.js';

/** The flags that say which component is meant. */
export interface ComponentQuery {
  /** Its folder. */
  context?: string;
  project?: string;
  app?: string;
  /** The name to use when the folder has no settings of its own. */
  name?: string;
  devfile?: string;
  var?: string[];
  varFile?: string;
}

/** The component of a folder, or nothing if it holds none. Emits the devfile's warnings. */
export function findComponent(context: Context, query: ComponentQuery): Promise<Component | undefined> {
  throw new Error('not implemented');
}

export function loadComponent(context: Context, query: ComponentQuery): Promise<Component> {
  throw new Error('not implemented');
}

/** Before a push: writes the settings and `.gitignore` lines that are missing, and fetches absent `projects`. */
export function prepareFolder(context: Context, component: Component): Promise<void> {
  throw new Error('not implemented');
}
