import type { ContainerComponent } from '../devfile/query.js';
import type { EditableKey, KeyValue } from './keys.js';
import type { EnvironmentFlags } from './environment.js';
import type { NewVolume } from './volume-request.js';
import type { PlacedEndpoint, UrlRequest } from './url-request.js';
import type { S2iConfig } from '../component/s2i-config.js';

export interface NewUrl {
  name: string;
  port: number;
  /** The endpoint that is already on this port, if any. */
  endpoint?: PlacedEndpoint;
}

/** What `odo config view` shows. The two kinds of component store different settings. */
export type ConfigView =
  | { source: 'devfile'; name?: string; values: Record<string, KeyValue>; containers: ContainerSettings[] }
  | { source: 's2i'; settings: S2iConfig; values: [name: string, value: string][] };

export interface ContainerSettings extends Pick<ContainerComponent['container'], 'env' | 'endpoints'> {
  name: string;
  envFiles: unknown[];
  envFrom: unknown[];
}

/** Changes a component's files: its devfile and settings, or an S2I component's `.odo/config.yaml`. */
export interface ComponentEditor {
  view(): ConfigView;
  /** The key of `odo config` that `word` names, in any case. */
  key(word: string): EditableKey;
  setEnvironment(flags: EnvironmentFlags): void;
  unsetEnvironment(flags: EnvironmentFlags & { force?: boolean }): void;
  /** The name that a URL takes from its endpoint, if the user gives none. */
  urlNameFor(endpoint: PlacedEndpoint): string | undefined;
  /** Replaces a URL of the same name. */
  addUrl(url: NewUrl, request: UrlRequest): void;
  removeUrl(name: string): void;
  addVolume(volume: NewVolume): void;
  removeVolume(name: string): void;
}
