import { resolve } from 'node:path';
import type { Position, Problem } from '../base/errors.js';
import { isHttpUrl } from '../base/http.js';
import { type Document, isVersion1, parseSource, readDocument } from './document.js';
import { Findings } from './findings.js';
import { flatten } from './flatten.js';
import { ImportResolver, type Fetcher } from './imports.js';
import { displayLocation, LocationReader } from './location.js';
import type { Devfile } from './model.js';
import { copyWithPlaces, positionOf, type DevfileSource } from './places.js';
import { anchorInheritedReferences, inlineManifests } from './references.js';
import { checkRules } from './rules/rules.js';
import { modernize } from './spellings.js';
import { substituteVariables } from './variables.js';

export interface LoadOptions {
  fetcher: Fetcher;
  variables?: Record<string, string>;
  /** The content, when it is not on disk; `path` may then be a URL. */
  bytes?: Buffer;
}

export interface LoadedDevfile {
  devfile: Devfile;
  warnings: Problem[];
  /** The absolute paths of the local files that it was read from. */
  sourceFiles: string[];
  sourceFolders?: string[];
  locate: (path: readonly (string | number)[]) => Position | undefined;
  /** The names that stand between braces in it and in its manifests. */
  referenced?: ReadonlySet<string>;
  /** For a devfile 1.0: the devfile 2 that can replace it. */
  converted?: Devfile;
}

const lastLoaded = new Map<string, Document>();

/** Returns the file as it was last loaded, so that an edit can be validated without fetching the parents again. */
export function loadedDocument(path: string): Document | undefined {
  return lastLoaded.get(resolve(path));
}

async function readMain(
  path: string,
  bytes: Buffer | undefined,
  reader: LocationReader,
  findings: Findings,
): Promise<(Document & { converted?: Devfile }) | undefined> {
  const location = isHttpUrl(path) ? path : resolve(path);
  const content = bytes ?? (await reader.read(location));
  let source: DevfileSource;
  try {
    source = parseSource(content, location, findings, displayLocation(path));
  } catch (error) {
    findings.failedToRead(error, undefined, 'the devfile');
    return undefined;
  }
  if (!isVersion1(source)) return readDocument(source, findings);
  const { convertVersion1 } = await import('./v1/convert.js');
  const converted = await convertVersion1(source, reader, findings);
  if (!converted) return undefined;
  const written = copyWithPlaces(converted);
  modernize(written);
  return { source, version: written.schemaVersion, written, plugins: new Map(), converted };
}

/**
 * Reads a devfile of any version including 1.0, validates and flattens it, and substitutes variables. Throws a
 * `ProblemsError` that lists every problem.
 */
export async function loadDevfile(
  path: string,
  { fetcher, variables = {}, bytes }: LoadOptions,
): Promise<LoadedDevfile> {
  const findings = new Findings(displayLocation(path));
  const reader = new LocationReader(fetcher, isHttpUrl(path) ? path : resolve(path));
  const document = await readMain(path, bytes, reader, findings);
  if (!document) throw findings.failure();
  const imports = new ImportResolver(fetcher, reader, findings);
  await imports.resolve(document);
  if (!imports.complete) throw findings.failure();

  const { location } = document.source;
  const devfile = flatten(document, findings);
  await inlineManifests(devfile, location, reader, findings);
  const referenced = substituteVariables(devfile, variables, findings);
  anchorInheritedReferences(devfile, location);
  checkRules(devfile, findings);
  if (findings.errorCount > 0) throw findings.failure();

  lastLoaded.set(location, document);
  const locate: LoadedDevfile['locate'] = (part) => positionOf(devfile, ...part);
  return {
    devfile,
    warnings: findings.sorted(),
    sourceFiles: [...reader.files],
    sourceFolders: [...reader.folders],
    locate,
    referenced,
    converted: document.converted,
  };
}
