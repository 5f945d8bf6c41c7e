/** A location is an absolute path or an HTTP URL. */
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ProblemsError, UserError } from '../base/errors.js';
import { readIfPresent } from '../base/files.js';
import { isHttpUrl, withoutSecrets } from '../base/http.js';
import { inMebibytes, MAX_TEXT_BYTES } from '../base/limits.js';

const MAX_TOTAL_BYTES = 2 * MAX_TEXT_BYTES;

export interface UrlFetcher {
  url(url: string): Promise<Buffer>;
  /** Throws unless the devfile at `main` may read this file or folder of the machine. */
  admit?(path: string, main: string): Promise<void>;
}

/** Hides a URL's user info and query, because they may contain a token. */
export function displayLocation(location: string): string {
  return isHttpUrl(location) ? withoutSecrets(location) : location;
}

/** `base` is the location of the file that holds the reference. A remote file cannot name a local one. */
export function resolveLocation(reference: string, base: string): string {
  const hasScheme = /^[a-z][a-z0-9+.-]*:\/\//i.test(reference);
  if (!hasScheme && !isHttpUrl(base)) return resolve(dirname(base), reference);
  const remoteBase = isHttpUrl(base) ? base : undefined;
  const url = URL.canParse(reference, remoteBase) ? new URL(reference, remoteBase) : undefined;
  if (url && isHttpUrl(url.href)) return url.href;
  if (url?.protocol === 'file:' && !url.host && !remoteBase) return fileURLToPath(url);
  throw new UserError('it is not a path or an HTTP URL.', { hint: 'Give a relative path, or an https:// URL.' });
}

export function readLocalFile(path: string): Buffer {
  const bytes = readIfPresent(path, MAX_TEXT_BYTES);
  if (bytes) return bytes;
  throw new UserError(`${path} does not exist.`, { hint: 'Check the path; in a devfile it is relative to that file.' });
}

/** Reads the files and URLs that a devfile refers to, and records which local files it read. */
export class LocationReader {
  readonly files = new Set<string>();
  /** The folders of manifests, in which a new file counts too. */
  readonly folders = new Set<string>();
  private total = 0;

  /** @param main the location of the devfile itself */
  constructor(
    private readonly fetcher: UrlFetcher,
    readonly main: string,
  ) {}

  async read(location: string): Promise<Buffer> {
    this.checkTotal();
    if (isHttpUrl(location)) return this.count(await this.fetcher.url(location));
    await this.fetcher.admit?.(location, this.main);
    this.checkTotal();
    this.files.add(location);
    return this.count(readLocalFile(location));
  }

  async enter(folder: string): Promise<void> {
    await this.fetcher.admit?.(folder, this.main);
    this.folders.add(folder);
  }

  /** Adds to the total a part of the devfile that was fetched in another way. */
  count(bytes: Buffer): Buffer {
    this.total += bytes.length;
    this.checkTotal();
    return bytes;
  }

  private checkTotal(): void {
    if (this.total <= MAX_TOTAL_BYTES) return;
    const message = `The devfile, its parents and its manifests come to more than ${inMebibytes(MAX_TOTAL_BYTES)}.`;
    throw new ProblemsError(message, []);
  }
}
