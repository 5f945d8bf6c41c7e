import type { Position, Problem } from '../base/errors.js';
import type { Devfile } from '../devfile/model.js';

export interface UrlSettings {
  Name: string;
  Host?: string;
  TLSSecret?: string;
  Kind?: string;
  IngressClass?: string;
  Port?: number;
  /** These three are set where the URL differs from the endpoint that it shares with others. */
  Secure?: boolean;
  Path?: string;
  Protocol?: string;
  /** The user gave no name, so the host also names the component and the namespace. */
  UniqueHost?: boolean;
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
  /** If false, a push does not apply any ignore file. */
  Ignore?: boolean;
  /** The platform that the component was last pushed to. */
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

/** Everything on disk about one component, resolved. Devfile and S2I components both use this type. */
export interface Component {
  readonly name: string;
  readonly app: string;
  /** If absent, the platform's current namespace is used. */
  readonly project?: string;
  /** An absolute path. */
  readonly folder: string;
  /** Where the sources are, if not in `folder`: `dev.odo.sources`, an S2I component's checkout, or its binary's folder. */
  readonly syncFolder?: string;
  /** The devfile's projects after the first, each to be synced to `clonePath` under `PROJECTS_ROOT`. */
  readonly sideProjects?: readonly { folder: string; clonePath: string }[];
  /** Set for a component from `.odo/config.yaml`. Its devfile is generated, and `devfilePath` holds only additions. */
  readonly s2i?: true;
  readonly devfilePath: string;
  readonly devfile: Devfile;
  /** The values that `--var` and `--var-file` gave. They may be secrets. */
  readonly variables?: Readonly<Record<string, string>>;
  /** The names that stand between braces in the devfile and in its manifests. */
  readonly referenced?: ReadonlySet<string>;
  readonly debugPort: number;
  readonly settings: ComponentSettings;
  readonly preferences: Preferences;
  /** The absolute paths of the local files that it was read from. If one changes, the component must be reloaded. */
  readonly sourceFiles: readonly string[];
  /** The folders in which a new file is such a change too. */
  readonly sourceFolders?: readonly string[];
  readonly warnings: readonly Problem[];
  /** Where a part of the devfile was written, by a path such as `['components', 'runtime', 'container', 'image']`. */
  readonly locate: (path: readonly (string | number)[]) => Position | undefined;
}
