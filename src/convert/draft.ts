import type { Devfile } from '../devfile/model.js';

export interface Described {
  devfile: Devfile;
  /** What was chosen and why, as sentences for the user. */
  reasons: string[];
}

/** A component that `odo create --from` is about to write. */
export interface Draft {
  /** An absolute path. It need not exist yet. */
  folder: string;
  name: string;
  devfile: Devfile;
  /** The files and folders that a push will read, as absolute paths. */
  inputs?: string[];
}

export interface Converted {
  drafts: Draft[];
  /** The application of all drafts, unless `--app` names one. */
  app?: string;
  /** What was chosen and why, as sentences for the user. */
  reasons: string[];
}
