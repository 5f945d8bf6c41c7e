import { randomBytes } from 'node:crypto';
import { trace } from '../../base/trace.js';
import type { Reply, Request } from '../../remote/channel.js';
import {
  changingToken,
  SEAL_PATH,
  type Script,
  type TextEdit,
  type Tool,
  type Update,
} from '../../remote/source-folder.js';
import { Archive, END_OF_ARCHIVE, type ArchiveItem } from '../../sync/archive.js';
import type { Batch } from '../../sync/batch.js';
import { journalLine } from '../../sync/journal.js';
import { isFaultOfMethod, payloadFor, refusal, type Destination } from './destination.js';
import type { Parcel } from './outbox.js';

/** A longer addition to the journal travels in the upload, not in the request's line. */
const INLINE_JOURNAL_BYTES = 1024;
/** Up to this size, with 512 bytes for each file's header, edits go in the script itself, which spares starting `tar`. */
const INLINE_ARCHIVE_BYTES = 8192;

/** One way to bring a batch into the container. */
interface Method {
  /** What is taken to be broken if it fails. */
  tool?: Tool;
  script(update: Update): Script;
  payload?: Buffer[];
}

export interface UploadHooks {
  signal: AbortSignal;
  /** Called with the container's new token. */
  acknowledged(token: string): void;
  /** Makes requests that go in the same frame, and run if the upload succeeds. */
  then?: (token: string) => Request[];
}

const ownFile = (path: string, text: string): ArchiveItem => ({
  path,
  kind: 'file',
  permissions: 0o666,
  content: Buffer.from(text),
});

/** The new text of each file, if the batch is small and only edits existing text files. */
function textEdits({ archive, onlyEdits, stage }: Batch): TextEdit[] | undefined {
  if (!onlyEdits || archive.length > INLINE_ARCHIVE_BYTES) return undefined;
  const edits = archive.members.map(({ path, permissions, offset, size }) => ({
    path: path.slice(stage.length + 1),
    permissions,
    text: archive.bytes.toString('latin1', offset, offset + size),
  }));
  // Shells treat other bytes in different ways.
  return edits.every(({ text }) => /^[\t\n\r -~]*$/.test(text)) ? edits : undefined;
}

/** The quickest first. */
async function methodsFor(to: Destination, batch: Batch, token: string, longJournal: string): Promise<Method[]> {
  const { folder, tools } = to;
  const edits = textEdits(batch);
  // The journal goes first, so that it lists every file that an interrupted upload leaves behind.
  const head = longJournal ? new Archive().add(ownFile(`.odo/journal.${token}`, longJournal)) : new Archive();
  const archive = batch.archive.add(ownFile(SEAL_PATH, `${token}\n`));
  const packed = [head.bytes, archive.bytes, END_OF_ARCHIVE];
  const members = (): Archive['members'] => [
    ...head.members,
    ...archive.members.map((member) => ({ ...member, offset: head.length + member.offset })),
  ];
  const { parts, isCompressed } = await payloadFor(to, packed);
  const unpacking = (isCompressed: boolean): Method => ({
    tool: isCompressed ? 'gzip' : 'tar',
    script: (update) => folder.unpack(update, isCompressed, tools.has('tar') ? undefined : members()),
    payload: isCompressed ? parts : packed,
  });
  return [
    ...(edits ? [{ script: (update: Update) => folder.rewrite(update, edits) }] : []),
    ...(isCompressed ? [unpacking(true)] : []),
    ...(tools.has('tar') ? [unpacking(false)] : []),
    { script: (update) => folder.unpack(update, false, members()), payload: packed },
  ];
}

/** Packs a batch, which can be done while those before it are still on their way. */
export async function prepareUpload(to: Destination, batch: Batch, hooks: UploadHooks): Promise<Parcel> {
  const sequence = ++to.sequence;
  const [expectedToken, token] = [to.token, `${sequence}-${randomBytes(8).toString('hex')}`];
  to.token = token;
  const lines = batch.journal.map(([what, path]) => journalLine(sequence, what, path)).join('');
  const [journal, longJournal] = lines.length <= INLINE_JOURNAL_BYTES ? [lines, ''] : ['', lines];
  const update = { ...batch.layout(), expectedToken, token, journal };
  const methods = await methodsFor(to, batch, token, longJournal);
  const then = hooks.then?.(token) ?? [];

  async function send(expectedToken: string): Promise<Reply> {
    const method = methods[0]!;
    let result!: Reply;
    const onEnd = (reply: Reply): void => {
      result = reply;
      if (reply.status === 0) hooks.acknowledged(token);
    };
    const request = { ...method.script({ ...update, expectedToken }), payload: method.payload, onEnd };
    await to.channel.send([request, ...then], hooks.signal, { overlap: true });
    return result;
  }

  async function recover(failure: Reply): Promise<void> {
    const { tool } = methods.shift() ?? {};
    if (methods.length === 0 || !isFaultOfMethod(failure)) throw refusal(to, failure);
    trace(`the batch is sent again${tool ? `, without ${tool}` : ''}`);
    if (tool) to.tools.delete(tool);
    const reply = await send(changingToken(token));
    if (reply.status !== 0) await recover({ ...reply, stderr: [...reply.stderr, ...failure.stderr] });
  }
  return { send: () => send(expectedToken), recover };
}
