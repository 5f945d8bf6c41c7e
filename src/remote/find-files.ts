import { shellQuote } from '../base/shell.js';

/** Prints a `folder` line for each folder at the top of the sources. */
export const LIST_TOP_FOLDERS =
  '(cd "$PROJECT_SOURCE" && for odo_file in * .[!.]*; do [ ! -d "$odo_file" ] || printf \'folder %s\\n\' "$odo_file"; done)';

/** POSIX has only `cksum`, which Debian's BusyBox leaves out. */
const CHECKSUM = '"$(command -v cksum || echo sha1sum)"';

const escapeGlob = (name: string): string => name.replace(/[\\*?[\]]/g, '\\$&');

/** Globs for `find -path` that match at least what a pattern in git's syntax does. */
function globsOf(pattern: string): string[] {
  const bare = pattern.trimEnd().replace(/\/$/, '');
  const glob = `${bare.includes('/') ? './' : '*/'}${bare.replace(/^\//, '').replace(/\*\*\/?/g, '*')}`;
  return [glob, `${glob}/*`];
}

/** Prints the checksum and path of the source files that may match, without entering the skipped top folders. */
export function listChecksums(patterns: string[], skippedFolders: string[]): string {
  const anyOf = (globs: string[]): string => globs.map((glob) => `-path ${shellQuote(glob)}`).join(' -o ');
  const skipped = ['*/.git', '*/.odo', ...skippedFolders.map((name) => `./${escapeGlob(name)}`)];
  const wanted = patterns.filter((pattern) => !pattern.startsWith('!')).flatMap(globsOf);
  const find = `find . \\( ${anyOf(skipped)} \\) -prune -o -type f \\( ${anyOf(wanted)} \\) -exec ${CHECKSUM} {} +`;
  return `(cd "$PROJECT_SOURCE" && ${find})`;
}

export function parseChecksums(lines: string[]): { path: string; sum: string }[] {
  return lines.flatMap((line) => {
    const [, sum, path] = /^(\d+ \d+|[\da-f]{40}) +\.\/(.+)$/.exec(line) ?? [];
    return sum && path ? [{ path, sum }] : [];
  });
}
