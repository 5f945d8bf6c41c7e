import type { Channel } from '../../remote/channel.js';
import { unknownContent, type Entry, type FileIndex } from '../../sync/file-index.js';
import type { Source } from './sources.js';

const PATHS_PER_REQUEST = 5000;
const TYPE_BITS = { file: 0o100000, folder: 0o040000, link: 0o120000 };
const TYPE_MASK = 0o170000;

interface Sent {
  path: string;
  remote: string;
  entry: Entry;
}

/** Runs a script that takes the paths as input, and returns the first word of its line for each. */
async function ask(channel: Channel, script: string, items: Sent[], signal: AbortSignal): Promise<Map<string, string>> {
  const answers = new Map<string, string>();
  for (let start = 0; start < items.length; start += PATHS_PER_REQUEST) {
    const paths = items.slice(start, start + PATHS_PER_REQUEST).map(({ remote }) => `./${remote}\0`);
    const { stdout } = await channel.run(script, { payload: Buffer.from(paths.join('')), signal });
    for (const line of stdout) {
      const [, answer, path] = /^([0-9a-f]+) +\.\/(.*)$/s.exec(line) ?? [];
      if (answer && path) answers.set(path, answer);
    }
  }
  return answers;
}

/**
 * Compares the container's files with the index, and marks those that differ so that the next scan sends them. What
 * the container does not confirm counts as different, so an image without `stat` or a SHA-1 program is sent everything.
 */
export async function forgetDrifted(
  { selection, remote: folder }: Source,
  index: FileIndex,
  channel: Channel,
  signal: AbortSignal,
): Promise<void> {
  const sent = [...index.below('')]
    .map(([path, entry]) => ({ path, entry, remote: selection.remoteOf(path, entry.kind === 'folder') }))
    .filter(({ remote }) => remote && !selection.mountPoints.pins(remote));
  const modes = await ask(channel, folder.printModes(), sent, signal);
  const hasItsMode = ({ remote, entry: { kind, permissions } }: Sent): boolean => {
    const mode = Number.parseInt(modes.get(remote) ?? '0', 16);
    return (mode & TYPE_MASK) === TYPE_BITS[kind] && (kind === 'link' || (mode & 0o777) === permissions);
  };
  // Only what is known to be a file is read: a named pipe in its place would block.
  const ofKind = (kind: string): Sent[] => sent.filter((item) => item.entry.kind === kind && hasItsMode(item));
  const hashes = new Map([
    ...(await ask(channel, folder.printHashes(), ofKind('file'), signal)),
    ...(await ask(channel, folder.printLinkHashes(), ofKind('link'), signal)),
  ]);

  for (const item of sent) {
    const { path, remote, entry } = item;
    const hash = Buffer.from(hashes.get(remote) ?? '', 'hex').toString('base64');
    if (hasItsMode(item) && hash === entry.hash) continue;
    // A link in place of a folder is removed, and with it whatever seemed to be in the folder.
    const isReplaced = (Number.parseInt(modes.get(remote) ?? '0', 16) & TYPE_MASK) === TYPE_BITS.link;
    const below = isReplaced ? [...index.below(path)] : [];
    for (const [each, { kind }] of [[path, entry] as const, ...below]) index.set(each, unknownContent(kind));
  }
}
