import type { ResourceFlags } from './resources.js';

export interface CreateOptions extends ResourceFlags {
  /** `[type] [name]`, or the name alone when the devfile is given or present. */
  args: string[];
  context?: string;
  app?: string;
  project?: string;
  devfile?: string;
  from?: string;
  workload?: string;
  profile?: string[];
  token?: string;
  registry?: string;
  starter?: string | true;
  starterToken?: string;
  port?: string[];
  env?: string[];
  s2i?: boolean;
  git?: string;
  ref?: string;
  binary?: string;
}
