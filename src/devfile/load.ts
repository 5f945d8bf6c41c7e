import type { Position, Problem } from '../base/errors.js';
import type { Devfile } from './model.js';

/** How remote parts of a devfile are fetched. */
export interface Fetcher {
  url(url: string): Promise<Buffer>;
  /** `location` is the URL or path against which the stack's own relative references resolve. */
  stack(stack: { id: string; registryUrl?: string; version?: string }): Promise<{ bytes: Buffer; location: string }>;
  /** The `spec` of a DevWorkspaceTemplate. */
  template(reference: { name: string; namespace?: string }): Promise<unknown>;
}

export interface LoadOptions {
  fetcher: Fetcher;
  variables?: Record<string, string>;
  /** The content, when it is not on disk; `path` may then be a URL. */
  bytes?: Buffer;
}

export interface LoadedDevfile {
  devfile: Devfile;
  warnings: Problem[];
  /** The local files that it was read from, absolute. */
  sourceFiles: string[];
  locate: (path: readonly (string | number)[]) => Position | undefined;
}

/** Reads any version, 1.0 too; validates, flattens and substitutes. Throws a `ProblemsError` with every problem. */
export function loadDevfile(path: string, options: LoadOptions): Promise<LoadedDevfile> {
  throw new Error('not implemented');
}
