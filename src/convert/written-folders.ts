/** Where well-known images write. A `restricted` namespace runs them as another user, who needs volumes there. */
import { lastSegmentOf } from '../base/image-name.js';

/** The folders that only the image's own user, or root, may write to. */
const WRITTEN_FOLDERS: [RegExp, string[]][] = [
  [/^nginx$/, ['/var/cache/nginx', '/run']],
  [/^(redis|valkey)$/, ['/data']],
  [/^mongo$/, ['/data/db']],
  [/^(mysql|mariadb)$/, ['/var/lib/mysql']],
  [/^httpd$/, ['/usr/local/apache2/logs']],
];

export function writtenFoldersOf(image: string): string[] {
  if (image.includes('bitnami')) return [];
  return WRITTEN_FOLDERS.find(([pattern]) => pattern.test(lastSegmentOf(image)))?.[1] ?? [];
}
