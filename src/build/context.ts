import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline, type Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import dockerignore from '@balena/dockerignore';
import { messageOf, UserError } from '../base/errors.js';
import { readTextIfPresent } from '../base/text.js';
import { type ArchiveItem, packPaths } from '../sync/tar.js';
import type { ImageBuild } from './builder.js';
import { STATE_FOLDER } from '../base/state-paths.js';

/** `.odo` changes with every push and deploy, which would invalidate the cache of each layer that copies it. */
const IGNORE_FILE = '.dockerignore';

/** The Dockerfile's name in a context sent to a cluster. The original may be outside the context, or fetched. */
export const PACKED_DOCKERFILE = `${STATE_FOLDER}/Dockerfile`;

/** From the first that exists of `<Dockerfile>.dockerignore`, `.containerignore` and `.dockerignore`. */
export function readIgnoreRules(contextFolder: string, dockerfilePath?: string): string[] {
  const general = ['.containerignore', IGNORE_FILE].map((name) => join(contextFolder, name));
  const paths = dockerfilePath ? [dockerfilePath + IGNORE_FILE, ...general] : general;
  const text = paths.map((path) => readTextIfPresent(path)?.text).find((content) => content !== undefined) ?? '';
  return [...text.split(/\r\n?|\n/).filter((line) => line.trim()), STATE_FOLDER];
}

/** The paths of a context, each folder before what it holds. */
export function listContext(folder: string, rules: readonly string[]): string[] {
  const ignore = dockerignore({ ignorecase: false }).add([...rules]);
  // Unlike in .gitignore, such a rule can include a file from an ignored folder again.
  const hasExceptions = rules.some((rule) => rule.trimStart().startsWith('!'));
  const walk = (parent: string): string[] =>
    readdirSync(join(folder, parent), { withFileTypes: true }).flatMap((entry) => {
      const path = parent + entry.name;
      const isIgnored = ignore.ignores(path);
      const inner = entry.isDirectory() && (!isIgnored || hasExceptions) ? walk(`${path}/`) : [];
      return isIgnored && inner.length === 0 ? [] : [path, ...inner];
    });
  try {
    return walk('');
  } catch (error) {
    throw new UserError(`Cannot read the build context: ${messageOf(error)}`, {
      hint: `Make it readable, or name it in ${IGNORE_FILE}.`,
    });
  }
}

/** Returns a function that streams the context as a gzipped tar. Each attempt calls it again. */
export function contextArchive({ contextFolder, ignoreRules, dockerfile }: ImageBuild): () => Readable {
  const paths = listContext(contextFolder, ignoreRules).filter((path) => path !== IGNORE_FILE);
  const added: ArchiveItem[] = [
    { path: STATE_FOLDER, kind: 'folder', permissions: 0o755, content: Buffer.alloc(0) },
    { path: PACKED_DOCKERFILE, kind: 'file', permissions: 0o644, content: dockerfile },
    { path: IGNORE_FILE, kind: 'file', permissions: 0o644, content: Buffer.from(ignoreRules.join('\n')) },
  ];
  return () => pipeline(packPaths(contextFolder, paths, added), createGzip({ level: 1 }), () => undefined);
}
