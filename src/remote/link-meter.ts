/** No network within a machine or an office takes this long for a round trip. */
export const FAR_MS = 10;
/** Bytes per millisecond. Above this, gzip would be slower than the link. */
const FAST_RATE = 30_000;
/** A nearby link that stays below this is narrow. Above it, the container's own work may be what takes the time. */
const NARROW_RATE = 3000;
/** The time of a smaller upload says little about the link's width. */
const TELLING_BYTES = 200_000;

/** Judges a channel's link by its best moments, since a busy machine at either end only ever adds time. */
export class LinkMeter {
  private roundTripMs = Infinity;
  private bestRate?: number;

  /** Also true while nothing has been measured. */
  get seemsFar(): boolean {
    return this.roundTripMs >= FAR_MS;
  }

  /** Whether compressing an upload makes it arrive sooner. */
  get isSlow(): boolean {
    if (this.bestRate === undefined) return this.seemsFar;
    return this.bestRate < (this.seemsFar ? FAST_RATE : NARROW_RATE);
  }

  /** Notes that the container has acknowledged this many bytes, this long after the first of them left. */
  note(bytes: number, elapsedMs: number): void {
    this.roundTripMs = Math.min(this.roundTripMs, elapsedMs);
    if (bytes >= TELLING_BYTES) this.bestRate = Math.max(this.bestRate ?? 0, bytes / elapsedMs);
  }
}
