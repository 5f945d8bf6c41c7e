import type { Position, Problem } from '../base/errors.js';
import type { Devfile } from '../devfile/model.js';

export interface UrlSettings {
  Name: string;
  Host?: string;
  TLSSecret?: string;
  Kind?: string;
  IngressClass?: string;
  Port?: number;
  Secure?: boolean;
  ExposedPort?: number;
}

/** `ComponentSettings` of `.odo/env/env.yaml`, under the file's own keys. */
export interface ComponentSettings {
  Name?: string;
  Project?: string;
  AppName?: string;
  UserCreatedDevfile?: boolean;
  Url?: UrlSettings[];
  DebugPort?: number;
  RunMode?: 'run' | 'debug';
  /** False: a push obeys no ignore file. */
  Ignore?: boolean;
  /** Where it was last pushed. */
  Platform?: string;
}

export interface RegistryPreference {
  name: string;
  url: string;
  secure: boolean;
  caFile?: string;
  skipTlsVerify?: boolean;
}

/** `~/.odo/preference.yaml` with its defaults filled in. */
export interface Preferences {
  namePrefix?: string;
  connectTimeoutMs: number;
  buildTimeoutMs: number;
  pushTimeoutMs: number;
  registryCacheMs: number;
  ephemeral: boolean;
  imageRegistry?: string;
  platform?: string;
  /** In the file's order: the last has the highest priority. */
  registries: RegistryPreference[];
}

/** Everything on disk about one component, resolved. Every kind of component takes this shape. */
export interface Component {
  readonly name: string;
  readonly app: string;
  /** Absent: the platform's current namespace. */
  readonly project?: string;
  /** Absolute. */
  readonly folder: string;
  /** Where the sources are, if not in `folder`: an S2I component's checkout, or its binary's folder. */
  readonly syncFolder?: string;
  /** The devfile's projects after the first, each to be synced to `clonePath` under `PROJECTS_ROOT`. */
  readonly sideProjects?: readonly { folder: string; clonePath: string }[];
  /** Set when it comes from `.odo/config.yaml`. Its devfile is then made up, and `devfilePath` holds only additions. */
  readonly s2i?: true;
  readonly devfilePath: string;
  readonly devfile: Devfile;
  readonly debugPort: number;
  readonly settings: ComponentSettings;
  readonly preferences: Preferences;
  /** The local files that it was read from, absolute: a change to one means loading again. */
  readonly sourceFiles: readonly string[];
  readonly warnings: readonly Problem[];
  /** Where a part of the devfile was written, by a path such as `['components', 'runtime', 'container', 'image']`. */
  readonly locate: (path: readonly (string | number)[]) => Position | undefined;
}
