import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isHttpUrl } from '../base/http.js';

/** `builtin:nodejs`, as the location of a starter project's zip, is the starter that odo carries. */
export const BUILT_IN_SCHEME = 'builtin:';

/** A URL or an absolute path. `base` is a folder, or a URL that ends in a slash. */
export function zipAddress(location: string, base: string): string {
  if (isHttpUrl(location) || location.startsWith(BUILT_IN_SCHEME)) return location;
  if (location.startsWith('file:///')) return fileURLToPath(location);
  const path = location.replace(/^file:\/\//, '');
  return isHttpUrl(base) ? new URL(path, base).href : resolve(base, path);
}
