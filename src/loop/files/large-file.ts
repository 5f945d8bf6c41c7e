/** Brings a large file into the container in pieces: as a delta if an older version is there, and otherwise whole. */
import { randomBytes } from 'node:crypto';
import { escapeName } from '../../base/escape.js';
import { trace } from '../../base/trace.js';
import type { Reply } from '../../remote/channel.js';
import type { PieceOrder } from '../../remote/source-folder.js';
import { chunkBits, Chunker, MOST_BITS, type Signature } from '../../sync/chunks.js';
import { DeltaBuilder } from '../../sync/delta.js';
import type { Entry } from '../../sync/file-index.js';
import { ChangedWhileRead, LARGE_FILE_BYTES, READ_BYTES, readLarge } from '../../sync/read.js';
import type { Candidate } from '../../sync/scan.js';
import { isFaultOfMethod, payloadFor, refusal, type Destination } from './destination.js';
import type { Outbox } from './outbox.js';

/** A file that the container should have, and that the new one may have much in common with. */
export interface Basis {
  remote: string;
  signature: Signature;
}

export interface Assembled {
  /** Where the file lies in the container, until a batch puts it into its place. */
  location: string;
  entry: Entry;
  signature: Signature;
}

export interface Route {
  to: Destination;
  outbox: Outbox;
  signal: AbortSignal;
  /** Called before each piece is sent, with how far the file has been read. */
  onPiece(offset: number): void;
}

class MethodFailed extends Error {}

/** What one read can add to a piece: itself, and the chunk that began before it. */
const GROWTH_BYTES = READ_BYTES + (4 << MOST_BITS);

/** A file that never stops changing, such as a log, is taken as it is after this many new starts. */
const RESTARTS = 2;

async function postPiece(
  { to, outbox, signal }: Route,
  order: Omit<PieceOrder, 'expectedToken' | 'isCompressed'>,
  bytes: Buffer,
): Promise<void> {
  const { parts: payload, isCompressed } = await payloadFor(to, [bytes]);
  const script = to.folder.storePiece({ ...order, expectedToken: to.token, isCompressed });
  await outbox.post({
    async send() {
      let result!: Reply;
      await to.channel.send([{ ...script, payload, onEnd: (reply) => (result = reply) }], signal, { overlap: true });
      return result;
    },
    recover(failure) {
      if (!isFaultOfMethod(failure) || !(order.basis || isCompressed)) throw refusal(to, failure);
      if (!order.basis) to.tools.delete('gzip');
      throw new MethodFailed();
    },
  });
}

async function sendOnce(
  route: Route,
  root: string,
  candidate: Candidate,
  basis: Basis | undefined,
  stopsOnChange: boolean,
): Promise<Assembled | undefined> {
  const location = `.odo/large-${randomBytes(4).toString('hex')}`;
  const delta = new DeltaBuilder(LARGE_FILE_BYTES, basis?.signature.keys);
  const chunker = new Chunker(chunkBits(candidate.size, basis?.signature), (bytes, key) => delta.add(bytes, key));
  let [number, offset] = [0, 0];
  const post = (hash?: string): Promise<void> => {
    const { bytes, spans } = delta.take();
    route.onPiece(offset);
    const old = basis && delta.usesOld ? { remote: basis.remote, spans, hash } : undefined;
    return postPiece(route, { location, number: number++, basis: old }, bytes);
  };
  const consume = async (bytes: Buffer): Promise<void> => {
    if (delta.isFullFor(GROWTH_BYTES)) await post();
    chunker.add(bytes);
    offset += bytes.length;
  };
  try {
    const entry = await readLarge(root, candidate, route.signal, consume, { stopsOnChange });
    const signature = chunker.end();
    if (entry) await post(entry.hash);
    return entry && { location, entry, signature };
  } finally {
    await route.outbox.drain();
  }
}

/** Resolves when the container holds all of the file. The result is nothing if the file has gone meanwhile. */
export async function sendLarge(
  route: Route,
  root: string,
  candidate: Candidate,
  basis?: Basis,
  restarts = RESTARTS,
): Promise<Assembled | undefined> {
  route.to.channel.prepareForUploads();
  trace(`${escapeName(candidate.path)} is sent ${basis ? 'as a delta' : 'whole'}`);
  try {
    return await sendOnce(route, root, candidate, basis, restarts > 0);
  } catch (error) {
    if (error instanceof ChangedWhileRead) return sendLarge(route, root, candidate, basis, restarts - 1);
    if (!(error instanceof MethodFailed)) throw error;
    trace(`${escapeName(candidate.path)} was refused, and is sent again`);
    return sendLarge(route, root, candidate, undefined, restarts);
  }
}
