import { posix } from 'node:path';
import { FOREIGN_MOUNTS } from '../render/layout.js';
import { shellQuote } from '../base/shell.js';
import { valueIn } from './notes.js';

/**
 * The scripts that change a synced folder in a container. Its `.odo/token` identifies the index that describes the
 * folder. `.odo/journal*` lists the paths that syncs put there, so that a sync without an index knows what to delete.
 */

export const TOKEN_MISMATCH = 90;

/** The last member of each archive. If it was unpacked, the upload was complete. */
export const SEAL_PATH = '.odo/seal';

export interface Deletions {
  /** Deleted with whatever is below them. */
  trees: string[];
  files: string[];
  /** Deleted if empty, in this order. */
  folders: string[];
}

export interface Update extends Deletions {
  expectedToken: string;
  token: string;
  /** Every folder on the way to a deleted or written path, outermost first. */
  parents: string[];
  /** Lines to add to the journal, unless the upload carries them. */
  journal: string;
  /** Where the file goes that was put together from pieces. */
  large?: LargeFile;
  /** Whether a folder at this path may hold a volume's data, and so must not be replaced. */
  guards: (path: string) => boolean;
}

export interface LargeFile {
  path: string;
  permissions: number;
}

/** A member of an uploaded archive. */
export interface UploadItem extends LargeFile {
  kind: 'file' | 'folder' | 'link';
  offset: number;
  size: number;
  target: string;
}

const PATHS_PER_COMMAND = 200;

/** macOS had only `shasum` before version 15. */
const SHA1 = '"$(command -v sha1sum || echo shasum)"';

/** The container's token during the update to `token`, and after that update has failed. */
export const changingToken = (token: string): string => `changing-${token}`;

const word = (path: string): string => shellQuote(`./${path}`);

const clear = ({ guards }: Update, path: string): string => `rm ${guards(path) ? '-f' : '-rf'} ${word(path)}`;

function forPaths(paths: string[], command: (words: string) => string): string[] {
  const commands: string[] = [];
  for (let start = 0; start < paths.length; start += PATHS_PER_COMMAND) {
    commands.push(
      command(
        paths
          .slice(start, start + PATHS_PER_COMMAND)
          .map(word)
          .join(' '),
      ),
    );
  }
  return commands;
}

function makeParents(items: { path: string }[]): string[] {
  return forPaths([...new Set(items.map(({ path }) => posix.dirname(path)))], (words) => `mkdir -p ${words}`);
}

/** A subshell that stops at the first failure. A flat list, as shells recurse over a long `&&` chain. */
const steps = (commands: string[]): string => `(${commands.map((command) => `${command} || exit`).join('; ')})`;

const tokenIs = (token: string): string =>
  `{ odo_line=; read -r odo_line 2>/dev/null <.odo/token; [ "$odo_line" = ${shellQuote(token)} ]; }`;

const isSealed = ({ token }: Update): string[] => [`read -r odo_line <${SEAL_PATH}`, `[ "$odo_line" = '${token}' ]`];

export class SourceFolder {
  /**
   * @param path a shell word, such as `"$PROJECT_SOURCE"`
   * @param declaredMounts where the devfile mounts volumes below the folder, in any container
   */
  constructor(
    private readonly path: string,
    private readonly declaredMounts: string[] = [],
  ) {}

  /** Prints `path`, `token`, `tar`, `mount` and `read-only` lines. */
  describe(): string {
    const token = `read -r odo_line 2>/dev/null <${this.path}/.odo/token && echo "token $odo_line"`;
    const mounts = String.raw`sed -n -e h -e 's/^[^ ]* \([^ ]*\).*/mount \1/p' -e g -e 's/^[^ ]* \([^ ]*\) [^ ]* ro[, ].*/read-only \1/p' /proc/mounts 2>/dev/null`;
    const foreign = String.raw`printf 'read-only %s\n' $${FOREIGN_MOUNTS}`;
    return `echo "path "${this.path}; ${token}; command -v tar >/dev/null && echo "tar yes"; ${mounts}; ${foreign}; true`;
  }

  /** The mount points below the folder. The container also knows those that the devfile does not declare. */
  mountPoints(description: string[]): string[] {
    return [...this.declaredMounts, ...this.pathsBelow(description, 'mount')];
  }

  /** Those of them that a sync cannot write to, such as a ConfigMap's, or must not. */
  readOnlyMounts(description: string[]): string[] {
    return this.pathsBelow(description, 'read-only');
  }

  private pathsBelow(description: string[], key: string): string[] {
    const prefix = `${key} ${valueIn(description, 'path')}/`;
    const unescape = (line: string): string =>
      line.replace(/\\([0-7]{3})/g, (_, octal: string) => String.fromCharCode(Number.parseInt(octal, 8)));
    const found = description.map(unescape).filter((line) => line.startsWith(prefix));
    return found.map((line) => line.slice(prefix.length));
  }

  /** Prints the type and mode, in hexadecimal, of each path in the payload. Each path ends in a NUL byte. */
  printModes(): string {
    const [gnu, bsd] = [`stat -c '%f %n'`, `stat -f '%Xp %N'`].map((command) => this.forPayloadPaths(command));
    return `if stat -c %f / >/dev/null 2>&1; then ${gnu}; else ${bsd}; fi`;
  }

  printHashes(): string {
    return this.forPayloadPaths(SHA1);
  }

  printLinkHashes(): string {
    const script =
      'for link; do sum=$(printf %s "$(readlink "$link")" | "$0"); printf "%s %s\\n" "${sum%% *}" "$link"; done';
    return this.forPayloadPaths(`sh -c '${script}' ${SHA1}`);
  }

  /** Prints the position in the list of each link whose target does not exist. */
  printDangling(links: string[]): string {
    const checks = links.map((link, position) => `[ -e ${word(link)} ] || echo ${position}`);
    return `(cd ${this.path} || exit; ${checks.join('; ')})`;
  }

  /** Also deletes the partial file of an interrupted upload. */
  printJournal(): string {
    return `${this.describe()}; rm -f ${this.path}/.odo/large; cat ${this.path}/.odo/journal* 2>/dev/null; true`;
  }

  appendToJournal(lines: string): string {
    return `printf %s ${shellQuote(lines)} >>${this.path}/.odo/journal`;
  }

  /** Adds the payload to a large file that is being put together. */
  storePiece(expectedToken: string, first: boolean): string {
    return steps([...this.enter(expectedToken), `cat ${first ? '>' : '>>'}.odo/large || { rm -f .odo/large; false; }`]);
  }

  /** The payload is an archive. */
  unpack(update: Update): string {
    // -m: a build tool must see a synced file as newer than its output, whatever the two clocks say.
    return this.change(update, ['tar -xmpof -', ...isSealed(update)]);
  }

  /** As `unpack`, but cuts the files out of the archive without `tar`, and replaces whatever is in the way. */
  writePlainly(update: Update, items: UploadItem[]): string {
    const writes = items.flatMap(({ path, kind, permissions, offset, size, target }) => {
      const place = word(path);
      const chmod = `chmod ${permissions.toString(8)} ${place}`;
      // The folder may belong to another user.
      if (kind === 'folder') return [`mkdir -p ${place}`, `{ ${chmod} 2>/dev/null || true; }`];
      if (kind === 'link') return [clear(update, path), `ln -s -- ${shellQuote(target)} ${place}`];
      return [clear(update, path), `tail -c +${offset + 1} .odo/upload | odo_take ${size} >${place}`, chmod];
    });
    const whole = `[ $(($(wc -c <.odo/upload))) -gt ${items.at(-1)?.offset ?? 0} ]`;
    const tidy = `trap 'rm -f .odo/upload' EXIT`;
    return this.change(update, [
      tidy,
      'cat >.odo/upload',
      whole,
      ...makeParents(items),
      ...writes,
      ...isSealed(update),
    ]);
  }

  /** Needs no payload and starts no program, which halves the time of a small save. Fails on anything but a file. */
  rewrite(update: Update, files: { path: string; text: string }[]): string {
    const writes = files.flatMap(({ path, text }) => [
      `[ -f ${word(path)} ] && [ ! -L ${word(path)} ]`,
      `printf %s ${shellQuote(text)} >${word(path)}`,
    ]);
    return this.change(update, writes);
  }

  private forPayloadPaths(command: string): string {
    return `(cd ${this.path} && xargs -0 ${command}) 2>/dev/null`;
  }

  private enter(expectedToken: string): string[] {
    const make = `{ [ -d ${this.path}/.odo ] || mkdir -p ${this.path}/.odo; }`;
    return [make, `cd ${this.path}`, `{ ${tokenIs(expectedToken)} || exit ${TOKEN_MISMATCH}; }`];
  }

  // While files change, the token matches no index: whatever stops a sync half-way, the next is a full one.
  private change(update: Update, writes: string[]): string {
    const { token, parents, trees, files, folders, journal, large } = update;
    // Nothing is deleted or written through a link, which could lead out of the folder.
    const clearWay = (words: string): string =>
      `for odo_file in ${words}; do if [ -L "$odo_file" ] || [ -f "$odo_file" ]; then rm -f "$odo_file" || exit; fi; done`;
    const placeLarge = ({ path, permissions }: LargeFile): string[] => [
      `chmod ${permissions.toString(8)} .odo/large`,
      clear(update, path),
      ...makeParents([{ path }]),
      `mv .odo/large ${word(path)}`,
    ];
    return steps([
      ...this.enter(update.expectedToken),
      // Emptied first and written after the deletions, so that a full disk can be cleared.
      'true >.odo/token',
      ...forPaths(parents, clearWay),
      ...forPaths(trees, (words) => `rm -rf ${words}`),
      ...forPaths(files, (words) => `{ rm -f ${words} 2>/dev/null || true; }`),
      ...forPaths(folders, (words) => `{ rmdir ${words} 2>/dev/null || true; }`),
      `echo '${changingToken(token)}' >.odo/token`,
      ...(journal ? [`printf %s ${shellQuote(journal)} >>.odo/journal`] : []),
      ...writes,
      ...(large ? placeLarge(large) : []),
      // If another sync began meanwhile, neither index describes the result.
      `{ ${tokenIs(changingToken(token))} || { echo mixed >.odo/token; exit ${TOKEN_MISMATCH}; }; }`,
      `echo '${token}' >.odo/token`,
    ]);
  }
}
