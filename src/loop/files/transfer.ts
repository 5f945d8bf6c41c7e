import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Request } from '../../remote/channel.js';
import { Batch } from '../../sync/batch.js';
import type { Entry, FileIndex } from '../../sync/file-index.js';
import { ChangeSummary } from '../../sync/change-summary.js';
import { LARGE_FILE_BYTES, readEntry, readLarge, readSmall, sameContent } from '../../sync/read.js';
import type { Candidate } from '../../sync/scan.js';
import type { Selection } from '../../sync/selection.js';
import { beginStep, type Context, type OpenStep } from '../../base/context.js';
import type { SentLink } from './notices.js';
import { prepareUpload, uploadPiece, type Destination } from './upload.js';

export const SYNC_LABEL = 'Syncing files';
/** The first batch is small, so that the container is soon at work; each one after is twice the last. */
const FIRST_BATCH_BYTES = 256 * 1024;
const ROOM_FOR_LAST_FILE = 64 * 1024;
/** Reading is synchronous, which is several times faster for small files. The socket gets a turn this often. */
const FILES_PER_TURN = 64;

/** Sends what a scan found. It reads the next batch while the previous one is uploading, so at most two are in memory. */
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
  private inFlight: Promise<void> = Promise.resolve();
  private step?: OpenStep;
  private limit = FIRST_BATCH_BYTES;
  private bytes = 0;
  private totalBytes = 0;

  constructor(
    private readonly context: Context,
    private readonly selection: Selection,
    private readonly index: FileIndex,
    private readonly destination: Destination,
    private readonly onChanges?: (paths: string[]) => void,
  ) {
    this.batch = new Batch(selection, index);
  }

  /** @param then makes, from the final token, requests for the last frame. It is not called when nothing is sent. */
  async run(candidates: Candidate[], then?: (token: string) => Request[]): Promise<void> {
    const queue: Candidate[] = [];
    this.enqueue(queue, candidates);
    try {
      for (const [position, candidate] of queue.entries()) {
        if (candidate.enter) this.enqueue(queue, candidate.enter());
        if (candidate.size > LARGE_FILE_BYTES) await this.takeLarge(candidate);
        else this.takeSmall(candidate);
        const isLast = position === queue.length - 1;
        if (!isLast && (this.batch.large || this.batch.archive.length >= this.limit)) await this.flush();
        else if (position % FILES_PER_TURN === FILES_PER_TURN - 1) await nextTurn();
        this.context.signal.throwIfAborted();
      }
      this.complete = !this.sent && this.batch.isEmpty && this.index.token !== '';
      if (this.complete) this.batch.record();
      else await this.flush(true, then);
      await this.inFlight;
    } finally {
      await this.inFlight.catch(() => undefined);
      this.endStep(false);
    }
  }

  private enqueue(queue: Candidate[], candidates: Candidate[]): void {
    for (const candidate of candidates) {
      queue.push(candidate);
      this.totalBytes += candidate.size;
    }
  }

  private takeSmall(candidate: Candidate): void {
    const read = readSmall(this.selection.root, candidate);
    this.bytes += candidate.size;
    if (!this.differs(candidate, read?.entry) || !read) return;
    this.batch.add(candidate.path, read.entry, read.content);
    if (candidate.kind === 'link') this.links.push({ path: candidate.path, target: read.content.toString() });
  }

  private async takeLarge(candidate: Candidate): Promise<void> {
    const { root } = this.selection;
    const known = this.index.get(candidate.path);
    const unsent = known?.size === candidate.size ? await readEntry(root, candidate, this.context.signal) : undefined;
    if (unsent && !this.differs(candidate, unsent)) return void (this.bytes += candidate.size);

    const entry = await readLarge(root, candidate, async (piece, offset) => {
      await this.inFlight;
      this.bytes += piece.length;
      this.launch(uploadPiece(this.destination, piece, offset === 0, this.context.signal));
    });
    if (!entry?.stamp) this.unsettled.push(candidate.path);
    if (entry) this.batch.add(candidate.path, entry);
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
    const { batch } = this;
    this.onChanges?.(batch.changedFiles());
    const upload = prepareUpload(this.destination, batch);
    this.limit = Math.min(this.limit * 2, LARGE_FILE_BYTES);
    this.batch = new Batch(this.selection, this.index, isLast ? 0 : this.limit + ROOM_FOR_LAST_FILE);
    await this.inFlight;
    const acknowledged = (): void => {
      batch.describeTo(this.summary);
      batch.record();
      this.index.token = upload.token;
      this.recorded = true;
      this.complete = isLast;
      if (isLast) this.endStep(true);
    };
    this.launch(upload.send(this.context.signal, acknowledged, then?.(upload.token)));
  }

  private launch(sending: Promise<void>): void {
    this.sent = true;
    this.inFlight = sending;
    // A failure is thrown when `inFlight` is next awaited.
    sending.catch(() => undefined);
    this.step ??= beginStep(this.context, SYNC_LABEL);
    if (this.totalBytes > FIRST_BATCH_BYTES) this.step.progress({ bytes: this.bytes, totalBytes: this.totalBytes });
  }

  private endStep(ok: boolean): void {
    const changes = ok ? this.summary.toString() : '';
    this.step?.end(ok, changes ? `${SYNC_LABEL}: ${changes}` : SYNC_LABEL);
    this.step = undefined;
  }
}
