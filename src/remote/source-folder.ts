import { posix } from 'node:path';
import { FOREIGN_MOUNTS } from '../render/layout.js';
import { shellQuote } from '../base/shell.js';
import type { ArchiveMember } from '../sync/archive.js';
import type { BatchLayout } from '../sync/batch.js';
import type { Span } from '../sync/delta.js';
import type { Request } from './channel.js';
import { valueIn, valuesIn } from './notes.js';
import { compact } from './shell-text.js';
import examine from './shell/examine.sh?text';
import library from './shell/sync.sh?text';

/**
 * The scripts that change a synced folder in a container. Its `.odo/token` identifies the index that describes the
 * folder. `.odo/journal*` lists the paths that syncs put there, so that a sync without an index knows what to delete.
 * Every file is written below `.odo`, and then renamed to its place.
 */

export const STATUS = {
  /** Nothing was done: the frame before has failed, or another process has synced. */
  outOfTurn: 90,
  /** The content could not be unpacked or put together in this way. */
  methodFailed: 91,
};

/** The last member of each archive. If it was unpacked, the upload was complete. */
export const SEAL_PATH = '.odo/seal';
/** Each sync has a folder of its own, since the shell of one that was cut off may still be at work. */
export const STAGE_PREFIX = '.odo/in-';

const TOOLS = { tar: 'command -v tar', gzip: 'command -v gzip', sha1: 'command -v sha1sum || command -v shasum' };
/** A program that makes a sync faster, and that an image may lack. */
export type Tool = keyof typeof TOOLS;

export type Script = Pick<Request, 'script' | 'library'>;

export interface Update extends BatchLayout {
  expectedToken: string;
  token: string;
  /** Lines to add to the journal, unless the upload carries them. */
  journal: string;
}

export interface TextEdit {
  path: string;
  permissions: number;
  text: string;
}

export interface PieceOrder {
  expectedToken: string;
  /** The file that is being put together. */
  location: string;
  /** Counts from 0. */
  number: number;
  isCompressed: boolean;
  /** For a delta. The last piece has the hash that the result must have. */
  basis?: { remote: string; spans: Span[]; hash?: string };
}

const PATHS_PER_COMMAND = 200;

/** macOS had only `shasum` before version 15. */
const SHA1 = '"$(command -v sha1sum || echo shasum)"';

/** The container's token during the update to `token`, and after that update has failed. */
export const changingToken = (token: string): string => `changing-${token}`;

const hexOf = (hash: string): string => Buffer.from(hash, 'base64').toString('hex');

const word = (path: string): string => shellQuote(`./${path}`);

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

const orFail = (status: keyof typeof STATUS, command: string): string => `{ ${command} || exit ${STATUS[status]}; }`;

/** Writes the members of the archive on its input, as `tar` would. */
function cutOut({ stage }: Update, members: ArchiveMember[]): string {
  const upload = `${stage}.tar`;
  const writes = members.flatMap(({ path, kind, permissions, offset, size, target }) => {
    if (kind === 'folder') return [`mkdir -p ${word(path)}`];
    if (kind === 'link') return [`ln -s -- ${shellQuote(target)} ${word(path)}`];
    return [`odo_slice ${upload} ${offset} ${size} >${word(path)}`, `chmod ${permissions.toString(8)} ${word(path)}`];
  });
  return steps([`cat >${upload}`, ...makeParents(members), ...writes]);
}

export class SourceFolder {
  /**
   * @param path a shell word, such as `"$PROJECT_SOURCE"`
   * @param declaredMounts where the devfile mounts volumes below the folder, in any container
   */
  constructor(
    private readonly path: string,
    private readonly declaredMounts: string[] = [],
  ) {}

  /** Prints `path`, `token`, `partial`, `tool`, `mount` and `read-only` lines. */
  describe(): string {
    const token = `read -r odo_line 2>/dev/null <${this.path}/.odo/token && echo "token $odo_line"`;
    const partial = `for odo_file in ${this.path}/.odo/large*; do [ ! -e "$odo_file" ] || echo 'partial file'; done`;
    const mounts = String.raw`sed -n -e h -e 's/^[^ ]* \([^ ]*\).*/mount \1/p' -e g -e 's/^[^ ]* \([^ ]*\) [^ ]* ro[, ].*/read-only \1/p' /proc/mounts 2>/dev/null`;
    const foreign = String.raw`printf 'read-only %s\n' $${FOREIGN_MOUNTS}`;
    const tools = Object.entries(TOOLS).map(([name, find]) => `{ ${find}; } >/dev/null && echo 'tool ${name}'`);
    return [`echo "path "${this.path}`, token, partial, ...tools, mounts, foreign, 'true'].join('; ');
  }

  tools(description: string[]): Set<Tool> {
    return new Set(valuesIn(description, 'tool') as Tool[]);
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

  /** Runs `shell/examine.sh` on the items of the payload, each of which ends in a NUL byte. */
  examine(by: 'name' | 'number'): string {
    return `(cd ${this.path} && xargs -0 sh -c ${shellQuote(compact(examine))} ${SHA1} odo_by_${by}) 2>/dev/null`;
  }

  /** Prints the position in the list of each link whose target does not exist. */
  printDangling(links: string[]): string {
    const checks = links.map((link, position) => `[ -e ${word(link)} ] || echo ${position}`);
    return `(cd ${this.path} || exit; ${checks.join('; ')})`;
  }

  /** Deletes what an interrupted upload has left of a large file. */
  removePartialFile(): string {
    return `rm -f ${this.path}/.odo/large*`;
  }

  printJournal(): string {
    return `${this.describe()}; cat ${this.path}/.odo/journal* 2>/dev/null; true`;
  }

  appendToJournal(lines: string): string {
    return `printf %s ${shellQuote(lines)} >>${this.path}/.odo/journal`;
  }

  /** Adds the payload to a large file, or what a delta's spans make of the payload and the old file. */
  storePiece({ expectedToken, location, number, isCompressed, basis }: PieceOrder): Script {
    const [next, sent] = [`${location}.next`, `${location}.sent`];
    const receive = isCompressed ? 'gzip -dc' : 'cat';
    const follow = ({ remote, spans, hash }: NonNullable<PieceOrder['basis']>): string[] => [
      `odo_old=${word(remote)} odo_sent=${sent}`,
      'odo_is_file "$odo_old" && [ -r "$odo_old" ]',
      `${receive} >${sent}`,
      ...spans.map(({ from, offset, length }) => `odo_slice "$odo_${from}" ${offset} ${length} >>${location}`),
      ...(hash ? [`odo_line=$(${SHA1} <${location})`, `[ "\${odo_line%% *}" = ${hexOf(hash)} ]`] : []),
    ];
    const write = steps(basis ? follow(basis) : [`${receive} >>${location}`]);
    return this.inFolder(expectedToken, [
      number === 0
        ? 'rm -f .odo/large*'
        : orFail('outOfTurn', `[ -f ${location} ] && odo_first_line_is ${next} ${number}`),
      `{ ${write} || { rm -f ${location}*; exit ${STATUS.methodFailed}; }; }`,
      `echo ${number + 1} 1<>${next}`,
    ]);
  }

  /**
   * The payload is an archive.
   * @param members given for a container without `tar`
   */
  unpack(update: Update, isCompressed: boolean, members?: ArchiveMember[]): Script {
    const { stage, token, large, folderModes, mountPoints } = update;
    // -m: a build tool must see a synced file as newer than its output, whatever the two clocks say.
    const extract = members ? cutOut(update, members) : 'tar -xmpof -';
    const stageLarge = ({ path, permissions, location }: NonNullable<Update['large']>): string[] => [
      `chmod ${permissions.toString(8)} ${location}`,
      ...makeParents([{ path: `${stage}/${path}` }]),
      `mv ${location} ${word(`${stage}/${path}`)}`,
      `rm -f ${location}.*`,
    ];
    return this.change(update, [
      `odo_open_stage ${stage}`,
      orFail(
        'methodFailed',
        `${isCompressed ? 'gzip -dc | ' : ''}${extract} && odo_first_line_is ${SEAL_PATH} ${token}`,
      ),
      ...(large ? stageLarge(large) : []),
      `odo_mounts=${shellQuote(`//${[...mountPoints].map((path) => `./${path}//`).join('')}`)}`,
      `odo_merge ${stage} . -rf`,
      // A folder that was there already has kept its own mode. It may belong to another user.
      ...[...folderModes].flatMap(([mode, paths]) =>
        forPaths(paths, (words) => `{ chmod ${mode.toString(8)} ${words} 2>/dev/null || true; }`),
      ),
    ]);
  }

  /** Needs no payload and starts only `mv`, which halves the time of a small save. Fails on anything but a file. */
  rewrite(update: Update, edits: TextEdit[]): Script {
    const edit = ({ path, permissions, text }: TextEdit): string =>
      `odo_edit ${update.stage} ${word(path)} ${permissions.toString(8)} ${shellQuote(text)}`;
    return this.change(update, edits.map(edit));
  }

  private inFolder(expectedToken: string, commands: string[]): Script {
    return { library, script: steps([`odo_enter ${this.path} ${shellQuote(expectedToken)}`, ...commands]) };
  }

  private change({ expectedToken, token, parents, trees, files, folders, journal }: Update, writes: string[]): Script {
    const begin = `odo_begin ${token}`;
    const deletions = [
      ...forPaths(trees, (words) => `rm -rf ${words}`),
      ...forPaths(files, (words) => `{ rm -f ${words} 2>/dev/null || true; }`),
      ...forPaths(folders, (words) => `{ rmdir ${words} 2>/dev/null || true; }`),
    ];
    return this.inFolder(expectedToken, [
      // Emptied first and written after the deletions, so that a full disk can be cleared.
      deletions.length > 0 ? 'true >.odo/token' : begin,
      ...forPaths(parents, (words) => `odo_clear_way ${words}`),
      ...(deletions.length > 0 ? [...deletions, begin] : []),
      ...(journal ? [`printf %s ${shellQuote(journal)} >>.odo/journal`] : []),
      ...writes,
      'odo_commit',
    ]);
  }
}
