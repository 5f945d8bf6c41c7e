import { type Dirent, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline, type Readable } from 'node:stream';
import { createGzip } from 'node:zlib';
import { hasCode, messageOf, UserError } from '../base/errors.js';
import { readTextIfPresent } from '../base/text.js';
import { type ArchiveItem, packPaths } from '../sync/tar.js';
import type { ImageBuild } from './builder.js';
import { Dockerignore, parseDockerignore, type Verdict } from './dockerignore.js';
import { STATE_FOLDER } from '../base/state-paths.js';

const IGNORE_FILE = '.dockerignore';
const IGNORE_FILES = ['.containerignore', IGNORE_FILE];

/** The Dockerfile's name in a context sent to a cluster. The original may be outside the context, or fetched. */
export const PACKED_DOCKERFILE = `${STATE_FOLDER}/Dockerfile`;

/**
 * `.odo` changes with every push and deploy, which would invalidate the cache of each layer that copies it. Without the
 * second rule, BuildKit would list what an exception matches in it.
 */
const OWN_RULES = [STATE_FOLDER, `${STATE_FOLDER}/**`];

/** `<Dockerfile>.dockerignore`, `.containerignore` and `.dockerignore`. The first that exists counts. */
export function ignoreFilesOf(contextFolder: string, dockerfilePath?: string): string[] {
  const general = IGNORE_FILES.map((name) => join(contextFolder, name));
  return dockerfilePath ? [dockerfilePath + IGNORE_FILE, ...general] : general;
}

export function readIgnoreRules(contextFolder: string, dockerfilePath?: string): string[] {
  for (const path of ignoreFilesOf(contextFolder, dockerfilePath)) {
    const content = readTextIfPresent(path);
    if (content) return [...parseDockerignore(content.text, path), ...OWN_RULES];
  }
  return [...OWN_RULES];
}

/** The paths of a context, each folder before what it holds. */
export function listContext(folder: string, rules: readonly string[]): string[] {
  const ignore = new Dockerignore(rules);
  function entriesOf(path: string, verdict?: Verdict): Dirent[] {
    try {
      return readdirSync(join(folder, path), { withFileTypes: true });
    } catch (error) {
      // Such as the files of a database that ran in a container.
      if (verdict?.isIgnored && hasCode(error, 'EACCES', 'EPERM')) return [];
      throw error;
    }
  }
  const walk = (parent: string, above?: Verdict): string[] =>
    entriesOf(parent, above).flatMap((entry) => {
      const path = parent + entry.name;
      const verdict = ignore.judge(path, above);
      const isEntered = entry.isDirectory() && (!verdict.isIgnored || ignore.mayIncludeBelow(path));
      const inner = isEntered ? walk(`${path}/`, verdict) : [];
      return verdict.isIgnored && inner.length === 0 ? [] : [path, ...inner];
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
  // The builder must find no rules but those that were chosen here.
  const paths = listContext(contextFolder, ignoreRules).filter((path) => !IGNORE_FILES.includes(path));
  const added: ArchiveItem[] = [
    { path: STATE_FOLDER, kind: 'folder', permissions: 0o755, content: Buffer.alloc(0) },
    { path: PACKED_DOCKERFILE, kind: 'file', permissions: 0o644, content: dockerfile },
    { path: IGNORE_FILE, kind: 'file', permissions: 0o644, content: Buffer.from(ignoreRules.join('\n')) },
  ];
  return () => pipeline(packPaths(contextFolder, paths, added), createGzip({ level: 1 }), () => undefined);
}
