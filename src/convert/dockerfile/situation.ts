import type { ProjectFolder } from '../../catalog/fit/project.js';
import type { ReloadingServer } from '../../catalog/fit/reloading.js';
import type { EnvVar } from '../../devfile/model.js';
import type { Placements } from './placements.js';
import type { Sources } from './sources.js';
import type { Stage } from './stage.js';
import type { Step } from './steps.js';

export interface Situation {
  /** The stage whose command, ports and variables count. */
  final: Stage;
  /** The stage that the container runs: the same, or one that builds for it. */
  dev: Stage;
  placements: Placements;
  project: ProjectFolder;
  /** Empty if there is no command. */
  commandLine: string;
  workdir: string;
  /** The command was given from outside the Dockerfile, so nothing stands in for it. */
  isGiven: boolean;
  sourceMapping?: string;
  /** Of the endpoint `http`. */
  port?: number;
  /** The command starts a dev server on a port other than that. */
  movesServer?: boolean;
}

/** Where the sources go, and what an edit starts. */
export interface Loop {
  sources: Sources;
  /** Where the sources' volume is mounted, if it cannot be at their root. */
  mount?: string;
  steps: Step[];
  run: { commandLine: string; workingDir: string; env?: EnvVar[] };
  server?: ReloadingServer;
  /** The variables of the final stage that the dev container lacks. */
  env: EnvVar[];
  /** A dev server has taken the place of the command. */
  isStandIn?: boolean;
}

export function toEnv(entries: Iterable<[string, string]>): EnvVar[] {
  return [...entries].map(([name, value]) => ({ name, value }));
}

/** What the final stage sets and the dev stage does not. Of a base image's variables, only ASP.NET's port matters. */
export function variablesOfFinal({ final, dev }: Situation): [string, string][] {
  const inherited = Object.entries(final.base.env ?? {}).filter(([name]) => name.startsWith('ASPNETCORE_'));
  const all = final === dev ? [] : [...new Map([...inherited, ...final.env])];
  return all.filter(([name, value]) => dev.env.get(name) !== value && name !== 'HOME');
}
