import { randomBytes } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Request } from '../../remote/channel.js';
import { STAGE_PREFIX } from '../../remote/source-folder.js';
import { Batch } from '../../sync/batch.js';
import { chunkBits, Chunker, DELTA_FILE_BYTES, type Signature } from '../../sync/chunks.js';
import type { Entry, FileIndex } from '../../sync/file-index.js';
import { ChangeSummary } from '../../sync/change-summary.js';
import { LARGE_FILE_BYTES, readLarge, readSmall, sameContent } from '../../sync/read.js';
import type { Candidate } from '../../sync/scan.js';
import { Worklist } from '../../sync/worklist.js';
import { beginStep, type Context, type OpenStep } from '../../base/context.js';
import type { Destination } from './destination.js';
import { sendLarge, type Basis } from './large-file.js';
import type { SentLink } from './notices.js';
import { Outbox } from './outbox.js';
import type { Source } from './sources.js';
import { prepareUpload } from './upload.js';

export const SYNC_LABEL = 'Syncing files';
/** The first batch is small, so that the container is soon at work; each one after is twice the last. */
const FIRST_BATCH_BYTES = 256 * 1024;
/** A cut connection loses the batch that is under way, which on a slow link should not be much. */
const SLOW_LINK_BATCH_BYTES = 2 * 1024 * 1024;
const ROOM_FOR_LAST_FILE = 64 * 1024;
/** Reading is synchronous, which is several times faster for small files. The socket gets a turn this often. */
const FILES_PER_TURN = 64;
/** More would leave the container with nothing to unpack while the project is scanned. */
const PATHS_AHEAD_PER_TURN = 2 * FILES_PER_TURN;

/** Sends what a scan found. It reads the next batch while two are uploading, so at most three are in memory. */
export class Transfer {
  batch: Batch;
  /** Paths that were too fresh to trust, or that changed or went while they were read. */
  readonly unsettled: string[] = [];
  readonly links: SentLink[] = [];
  /** Whether anything went to the container. */
  sent = false;
  /** Whether the index has changed. */
  recorded = false;
  /** Whether the container has all of it. */
  complete = false;
  private readonly summary = new ChangeSummary();
  private readonly outbox = new Outbox();
  /** Of the large files in the batch. */
  private signatures: [Entry, Signature][] = [];
  private work = new Worklist([]);
  private step?: OpenStep;
  private limit = FIRST_BATCH_BYTES;
  private bytes = 0;

  constructor(
    private readonly context: Context,
    private readonly source: Source,
    private readonly index: FileIndex,
    private readonly destination: Destination,
    private readonly onChanges?: (paths: string[]) => void,
  ) {
    this.batch = new Batch(source.selection, index, STAGE_PREFIX + randomBytes(3).toString('hex'));
  }

  /** @param then makes, from the final token, requests for the last frame. It is not called when nothing is sent. */
  async run(candidates: Candidate[], then?: (token: string) => Request[]): Promise<void> {
    const work = (this.work = new Worklist(candidates));
    try {
      for (let count = 1, candidate; (candidate = work.next()); count++) {
        await this.take(candidate);
        if (!work.isEmpty && (this.batch.large || this.batch.archive.length >= this.limit)) await this.flush();
        else if (count % FILES_PER_TURN === 0) await this.takeTurn();
        this.context.signal.throwIfAborted();
      }
      this.complete = !this.sent && this.batch.isEmpty && this.index.token !== '';
      if (this.complete) this.record(this.batch, this.signatures);
      else await this.flush(true, then);
      await this.outbox.drain();
    } finally {
      await this.outbox.drain().catch(() => undefined);
      this.endStep(false);
    }
  }

  private async takeTurn(): Promise<void> {
    await nextTurn();
    if (this.sent) this.work.lookAhead(PATHS_AHEAD_PER_TURN);
  }

  private take(candidate: Candidate): Promise<void> | void {
    const basis = candidate.size >= DELTA_FILE_BYTES ? this.basisFor(candidate) : undefined;
    return basis || candidate.size > LARGE_FILE_BYTES ? this.takeLarge(candidate, basis) : this.takeSmall(candidate);
  }

  /** The file's own last version, or one that it replaces under a new name, as `app-1.1.jar` does `app-1.0.jar`. */
  private basisFor({ path }: Candidate): Basis | undefined {
    if (!this.destination.tools.has('sha1')) return undefined;
    const { store, selection } = this.source;
    for (const old of [path, ...this.batch.removedLike(path)]) {
      const signature = store.signatures.get(this.index.get(old));
      if (signature) return { signature, remote: selection.remoteOf(old, false) };
    }
    return undefined;
  }

  private takeSmall(candidate: Candidate): void {
    const read = readSmall(this.source.selection.root, candidate);
    this.bytes += candidate.size;
    const differs = this.differs(candidate, read?.entry);
    if (!read) return;
    const { entry, content } = read;
    if (entry.size >= DELTA_FILE_BYTES) {
      this.signatures.push([entry, new Chunker(chunkBits(entry.size)).add(content).end()]);
    }
    if (!differs) return;
    this.batch.add(candidate.path, entry, content);
    if (candidate.kind === 'link') this.links.push({ path: candidate.path, target: content.toString() });
  }

  private async takeLarge(candidate: Candidate, basis?: Basis): Promise<void> {
    const { destination: to, outbox, context, bytes: before } = this;
    if (!(await this.isUnchanged(candidate, basis))) {
      const onPiece = (offset: number): void => this.announce(before + offset);
      const route = { to, outbox, signal: context.signal, onPiece };
      const sent = await sendLarge(route, this.source.selection.root, candidate, basis);
      if (!sent?.entry.stamp) this.unsettled.push(candidate.path);
      if (sent) {
        this.batch.addAssembled(candidate.path, sent.entry, sent.location);
        this.signatures.push([sent.entry, sent.signature]);
      }
    }
    this.bytes += candidate.size;
  }

  private async isUnchanged(candidate: Candidate, basis?: Basis): Promise<boolean> {
    const known = this.index.get(candidate.path);
    // The size of what was found in the container is not known.
    if (!known?.hash || (known.size >= 0 && known.size !== candidate.size)) return false;
    const chunker = basis ? undefined : new Chunker(chunkBits(candidate.size));
    const { root } = this.source.selection;
    const entry = await readLarge(root, candidate, this.context.signal, (bytes) => void chunker?.add(bytes));
    if (!entry || this.differs(candidate, entry)) return false;
    if (chunker) this.signatures.push([entry, chunker.end()]);
    return true;
  }

  /** An entry whose content the container already has goes into the index at once. */
  private differs({ path, kind }: Candidate, entry: Entry | undefined): boolean {
    if (kind !== 'folder' && !entry?.stamp) this.unsettled.push(path);
    const known = this.index.get(path);
    if (!entry || !sameContent(entry, known)) return entry !== undefined;
    this.recorded ||= entry.stamp !== known?.stamp;
    this.index.set(path, entry);
    return false;
  }

  private async flush(isLast = false, then?: (token: string) => Request[]): Promise<void> {
    const { batch, signatures } = this;
    this.onChanges?.(batch.changedFiles());
    const acknowledged = (token: string): void => {
      batch.describeTo(this.summary);
      this.record(batch, signatures);
      this.index.token = token;
      this.recorded = true;
      this.complete = isLast;
      if (isLast) this.endStep(true);
    };
    const upload = await prepareUpload(this.destination, batch, { signal: this.context.signal, acknowledged, then });
    await this.outbox.post(upload);
    this.announce(this.bytes);
    if (isLast) return;
    const isSlow = await this.destination.channel.hasSlowLink();
    this.limit = Math.min(this.limit * 2, isSlow ? SLOW_LINK_BATCH_BYTES : LARGE_FILE_BYTES);
    this.batch = new Batch(this.source.selection, this.index, batch.stage, this.limit + ROOM_FOR_LAST_FILE);
    this.signatures = [];
  }

  /** A signature is stored only when the index gets its file, since saving the index deletes all others. */
  private record(batch: Batch, signatures: [Entry, Signature][]): void {
    for (const [entry, signature] of signatures) this.source.store.signatures.set(entry, signature);
    batch.record();
  }

  private announce(bytes: number): void {
    const { totalBytes } = this.work;
    this.sent = true;
    this.step ??= beginStep(this.context, SYNC_LABEL);
    if (totalBytes > FIRST_BATCH_BYTES) this.step.progress({ bytes, totalBytes });
  }

  private endStep(ok: boolean): void {
    const changes = ok ? this.summary.toString() : '';
    this.step?.end(ok, changes ? `${SYNC_LABEL}: ${changes}` : SYNC_LABEL);
    this.step = undefined;
  }
}
