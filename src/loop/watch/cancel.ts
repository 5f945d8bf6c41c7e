import { UserError } from '../../base/errors.js';
import type { ExecAction } from '../actions.js';
import { isOutdatedBy } from '../decide.js';

/** The reason of a signal that stops a build. */
export class BuildCancelled extends UserError {}

export interface NewerChanges {
  files: string[];
  configuration: boolean;
}

/** Cancelling takes several round trips, so a build that ends within this time is left to finish. */
const FIRST_GRACE_MS = 1000;
const CHECK_MS = 100;

export function isOutdated(action: ExecAction, { files, configuration }: NewerChanges): boolean {
  return !action.supervised && (configuration || (action.groupKind !== 'postStart' && isOutdatedBy(action, files)));
}

/** Stops a running build when a newer save means that it must run again anyway. */
export class BuildCanceller {
  private controller?: AbortController;
  private timer?: NodeJS.Timeout;
  private changes?: NewerChanges;
  /** Doubles with each cancellation in a row, so that a file that never stops changing cannot block every build. */
  private graceMs = FIRST_GRACE_MS;

  constructor(
    private readonly running: () => ReadonlyMap<ExecAction, number>,
    private readonly findChanges: () => Promise<NewerChanges>,
  ) {}

  /** Runs a push with a signal that also fires on cancellation. Returns the reason if it was cancelled. */
  async guard(outer: AbortSignal, push: (signal: AbortSignal) => Promise<void>): Promise<BuildCancelled | undefined> {
    outer.throwIfAborted();
    const controller = (this.controller = new AbortController());
    const forward = (): void => controller.abort(outer.reason);
    const cancellation = (): BuildCancelled | undefined =>
      controller.signal.reason instanceof BuildCancelled ? controller.signal.reason : undefined;
    outer.addEventListener('abort', forward);
    // A save may have come while the push waited for its pod.
    this.noticeChange();
    try {
      await push(controller.signal);
    } catch (error) {
      if (!cancellation()) throw error;
    } finally {
      outer.removeEventListener('abort', forward);
      clearTimeout(this.timer);
      this.controller = this.timer = undefined;
      this.graceMs = cancellation() ? this.graceMs * 2 : FIRST_GRACE_MS;
    }
    return cancellation();
  }

  noticeChange(): void {
    this.changes = undefined;
    if (this.controller && !this.timer) this.checkLater(this.controller);
  }

  private checkLater(controller: AbortController): void {
    this.timer = setTimeout(() => void this.check(controller), CHECK_MS);
  }

  private async check(controller: AbortController): Promise<void> {
    const isOld = (since: number): boolean => performance.now() - since >= this.graceMs;
    if ([...this.running().values()].some(isOld)) {
      const changes = this.changes ?? (await this.look());
      const [action] = [...this.running()].find(([each, since]) => isOld(since) && isOutdated(each, changes)) ?? [];
      if (action && this.controller === controller) {
        return controller.abort(new BuildCancelled(`Cancelled "${action.id}", because a newer save outdates it`));
      }
    }
    if (this.controller === controller) this.checkLater(controller);
  }

  /** The result is kept until the next save, which may come while the files are read. */
  private async look(): Promise<NewerChanges> {
    const changes: NewerChanges = (this.changes = { files: [], configuration: false });
    // The next push reports a file that cannot be read.
    return Object.assign(changes, await this.findChanges().catch(() => undefined));
  }
}
