import { randomBytes } from 'node:crypto';
import { UserError } from '../../base/errors.js';
import type { Channel, Reply, Request } from '../../remote/channel.js';
import { changingToken, SEAL_PATH, TOKEN_MISMATCH, type SourceFolder } from '../../remote/source-folder.js';
import { Archive, END_OF_ARCHIVE, type ArchiveItem } from '../../sync/archive.js';
import type { Batch } from '../../sync/batch.js';
import { journalLine } from '../../sync/journal.js';

/** The container's token is not the expected one, because another process has synced there. */
export class ForeignSync extends UserError {}

export interface Destination {
  channel: Channel;
  folder: SourceFolder;
  /** As the container has it, for messages. */
  path: string;
  hasTar: boolean;
  token: string;
  sequence: number;
}

/** A longer addition to the journal travels in the upload, not in the request's line. */
const INLINE_JOURNAL_BYTES = 1024;

const ownFile = (path: string, text: string): ArchiveItem => ({
  path,
  kind: 'file',
  permissions: 0o666,
  content: Buffer.from(text),
});

/** Up to this size, reading a file's text from the request's line is faster than starting `head` and `tar`. */
const INLINE_ARCHIVE_BYTES = 4096;

/** The new text of each file, if the batch is small and only edits existing text files. */
function textEdits({ archive, onlyEdits }: Batch): { path: string; text: string }[] | undefined {
  if (!onlyEdits || archive.length > INLINE_ARCHIVE_BYTES) return undefined;
  const edits = archive.members.map(({ path, offset, size }) => ({
    path,
    text: archive.bytes.toString('latin1', offset, offset + size),
  }));
  // Shells treat other bytes in different ways.
  return edits.every(({ text }) => /^[\t\n\r -~]*$/.test(text)) ? edits : undefined;
}

export const sequenceOf = (token: string): number => Number.parseInt(token) || 0;

function refusal({ channel, path }: Destination, { status, stderr }: Reply): UserError {
  const where = `${path} in container "${channel.target.container}"`;
  if (status === TOKEN_MISMATCH) {
    return new ForeignSync(`Another process keeps syncing to ${where}.`, {
      hint: 'Stop the other odo, then try again.',
    });
  }
  const detail = stderr.slice(0, 20).join('\n');
  if (/no space left|quota exceeded|short write|wrote only/i.test(detail)) {
    const hint = 'Leave large files out in .odoignore, or give the volume more room.';
    return new UserError(`There is no space left for ${where}.`, { detail, hint });
  }
  if (/permission denied|read-only file system|not permitted/i.test(detail)) {
    const hint = "Make it writable by the container's user, or leave the path out in .odoignore.";
    return new UserError(`The container's user has no permission to write below ${where}.`, { detail, hint });
  }
  const hint = /not found/.test(detail) ? 'The image needs the usual utilities, as BusyBox has them.' : undefined;
  return new UserError(`Cannot write to ${where} (status ${status}).`, { detail, hint });
}

export async function uploadPiece(to: Destination, piece: Buffer, first: boolean, signal: AbortSignal): Promise<void> {
  const reply = await to.channel.run(to.folder.storePiece(to.token, first), { payload: piece, signal });
  if (reply.status !== 0) throw refusal(to, reply);
}

export interface Upload {
  /** The container's token once it has succeeded. */
  token: string;
  /** @param then requests that go in the same frame, and run if the upload succeeds */
  send(signal: AbortSignal, acknowledged: () => void, then?: Request[]): Promise<void>;
}

/** Packs a batch, which can be done while the one before it is still on its way. */
export function prepareUpload(to: Destination, batch: Batch): Upload {
  const sequence = ++to.sequence;
  const token = `${sequence}-${randomBytes(8).toString('hex')}`;
  const lines = batch.journal.map(([what, path]) => journalLine(sequence, what, path)).join('');
  const inline = lines.length <= INLINE_JOURNAL_BYTES;
  // The journal goes first, so that it lists every file that an interrupted upload leaves behind.
  const head = inline ? new Archive() : new Archive().add(ownFile(`.odo/journal.${token}`, lines));
  const { trees, files, folders, large, archive } = batch;
  const guards = (path: string): boolean => batch.guards(path);
  const update = {
    trees,
    files,
    folders,
    large,
    token,
    guards,
    parents: batch.parents(),
    journal: inline ? lines : '',
  };
  const edits = textEdits(batch);
  archive.add(ownFile(SEAL_PATH, `${token}\n`));
  const packed = [head.bytes, archive.bytes, END_OF_ARCHIVE];

  async function send(signal: AbortSignal, acknowledged: () => void, then: Request[] = []): Promise<void> {
    const attempt = async (script: string, payload?: Buffer[]): Promise<Reply | undefined> => {
      let failure: Reply | undefined;
      const onEnd = (reply: Reply): void => {
        if (reply.status !== 0) return void (failure = reply);
        to.token = token;
        acknowledged();
      };
      await to.channel.send([{ script, payload, onEnd }, ...then], signal);
      return failure;
    };
    const plainly = (expectedToken: string): Promise<Reply | undefined> => {
      const members = archive.members.map((member) => ({ ...member, offset: head.length + member.offset }));
      return attempt(to.folder.writePlainly({ ...update, expectedToken }, [...head.members, ...members]), packed);
    };

    const first = { ...update, expectedToken: to.token };
    const quickly = (): Promise<Reply | undefined> =>
      edits ? attempt(to.folder.rewrite(first, edits)) : attempt(to.folder.unpack(first), packed);
    const isQuick = to.hasTar || edits !== undefined;
    const failure = await (isQuick ? quickly() : plainly(to.token));
    if (!failure) return;
    // `tar` and the inline edit fail on a read-only file, or on a folder in place of a file. The slow way replaces these.
    if (!isQuick || failure.status === TOKEN_MISMATCH) throw refusal(to, failure);
    const again = await plainly(changingToken(token));
    if (again) throw refusal(to, { ...failure, stderr: [...again.stderr, ...failure.stderr] });
  }
  return { token, send };
}
