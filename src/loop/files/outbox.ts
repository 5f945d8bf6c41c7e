import type { Reply } from '../../remote/channel.js';
import { STATUS } from '../../remote/source-folder.js';

/** One frame of a sync. Its script does nothing, and says so, unless the frame before it has succeeded. */
export interface Parcel {
  send(): Promise<Reply>;
  /** Delivers it in another way, or throws. */
  recover(failure: Reply): Promise<void> | void;
}

/** Keeps two frames under way, so that the link is not idle while the container works and its answer travels. */
export class Outbox {
  private last: Promise<void> = Promise.resolve();
  private beforeLast = this.last;
  private hasHadFailure = false;

  /** Resolves when the parcel has left. It rejects if an earlier one has failed. */
  async post(parcel: Parcel): Promise<void> {
    await this.beforeLast;
    // Otherwise each frame would overtake the repetition of the one before, and be sent twice itself.
    if (this.hasHadFailure) await this.last;
    this.beforeLast = this.last;
    this.last = this.deliver(parcel, this.last);
    this.last.catch(() => undefined);
  }

  /** Waits for all parcels, and throws the first failure. The outbox can be used again afterwards. */
  async drain(): Promise<void> {
    try {
      await this.last;
    } finally {
      this.beforeLast = this.last = Promise.resolve();
    }
  }

  private async deliver(parcel: Parcel, earlier: Promise<void>): Promise<void> {
    const sending = parcel.send();
    await Promise.allSettled([sending, earlier]);
    await earlier;
    let reply = await sending;
    if (reply.status === STATUS.outOfTurn && this.hasHadFailure) reply = await parcel.send();
    if (reply.status === 0) return;
    this.hasHadFailure = true;
    await parcel.recover(reply);
  }
}
