/** Finds out what the container really has, when the index cannot be trusted or the user asks. */
import type { Channel } from '../../remote/channel.js';
import { unknownContent, type EntryKind, type FileIndex } from '../../sync/file-index.js';
import { ancestorsOf } from '../../sync/paths.js';
import { sameContent } from '../../sync/read.js';
import type { Source } from './sources.js';

const PATHS_PER_REQUEST = 10_000;
const TYPE_BITS = { file: 0o100000, folder: 0o040000, link: 0o120000 };
const TYPE_MASK = 0o170000;
const SHA1_DIGITS = 40;

interface Found {
  mode?: number;
  hash?: string;
}

/** What is at each of these paths of the container. `links` are those where a link is expected. */
async function examine(
  { remote: folder }: Source,
  channel: Channel,
  { paths, links }: { paths: Set<string>; links: Set<string> },
  signal: AbortSignal,
): Promise<Map<string, Found>> {
  const found = new Map<string, Found>();
  const needsNumber = (path: string): boolean => links.has(path) || /[\n\r\\]/.test(path);
  const numbered = [...paths].filter(needsNumber);
  const groups = {
    name: [...paths].filter((path) => !needsNumber(path)).map((path) => `./${path}\0`),
    number: numbered.map((path, number) => `${number}:./${path}\0`),
  };
  for (const by of ['name', 'number'] as const) {
    for (let start = 0; start < groups[by].length; start += PATHS_PER_REQUEST) {
      const payload = Buffer.from(groups[by].slice(start, start + PATHS_PER_REQUEST).join(''));
      for (const line of (await channel.run(folder.examine(by), { payload, signal })).stdout) {
        const [, digits = '', name, number] = /^([0-9a-f]+) +(?:\.\/(.+)|(\d+))$/s.exec(line) ?? [];
        const path = name ?? numbered[Number(number)];
        if (path === undefined) continue;
        const isHash = digits.length === SHA1_DIGITS;
        const fact = isHash ? { hash: Buffer.from(digits, 'hex').toString('base64') } : { mode: parseInt(digits, 16) };
        found.set(path, { ...found.get(path), ...fact });
      }
    }
  }
  return found;
}

/**
 * Corrects the index's entries for these paths to what the container has, so that the next sync sends just what
 * differs. What the container does not confirm counts as different: without `stat` or a SHA-1 program, everything.
 */
export async function compareWithContainer(
  source: Source,
  index: FileIndex,
  paths: string[],
  channel: Channel,
  signal: AbortSignal,
): Promise<void> {
  const { selection } = source;
  const isCompared = (remote: string): boolean => remote !== '' && !selection.mountPoints.pins(remote);
  const items = paths
    .flatMap((path) => {
      const entry = index.get(path);
      return entry ? { path, entry, remote: selection.remoteOf(path, entry.kind === 'folder') } : [];
    })
    .filter(({ remote }) => isCompared(remote));
  const foldersAbove = (remote: string): string[] => ancestorsOf(remote).filter(isCompared);
  const asked = {
    paths: new Set(items.flatMap(({ remote }) => [...foldersAbove(remote), remote])),
    links: new Set(items.filter(({ entry }) => entry.kind === 'link').map(({ remote }) => remote)),
  };
  const found = await examine(source, channel, asked, signal);
  const holds = (remote: string, kind: EntryKind): boolean =>
    ((found.get(remote)?.mode ?? 0) & TYPE_MASK) === TYPE_BITS[kind];

  for (const { path, remote, entry } of items) {
    const { kind } = entry;
    const { mode = 0, hash = '' } = found.get(remote) ?? {};
    // A link in place of a folder is removed, and with it whatever seemed to be in the folder.
    const isThere = holds(remote, kind) && foldersAbove(remote).every((folder) => holds(folder, 'folder'));
    const actual = isThere ? { ...unknownContent(kind), hash, permissions: mode & 0o777 } : unknownContent(kind);
    if (!sameContent(actual, entry)) index.set(path, actual);
  }
}
